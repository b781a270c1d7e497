import { defaultKeymap, history, historyKeymap } from "@codemirror/commands";
import { searchKeymap } from "@codemirror/search";
import {
  Annotation,
  EditorState,
  type Extension,
  StateEffect,
  StateField,
  Transaction,
} from "@codemirror/state";
import {
  Decoration,
  type DecorationSet,
  EditorView,
  highlightSpecialChars,
  keymap,
  MatchDecorator,
  ViewPlugin,
} from "@codemirror/view";

export interface Mark {
  readonly from: number;
  readonly to: number;
  readonly classes: string;
}

/** On a change that the page made, and not the user. */
const replaced = Annotation.define<true>();
const setMarks = StateEffect.define<{ layer: StateField<DecorationSet>; marks: DecorationSet }>();

/** Marks that are set together, and move with the text until they are set again. */
export function markLayer(): StateField<DecorationSet> {
  const layer: StateField<DecorationSet> = StateField.define({
    create: () => Decoration.none,
    update: (marks, { effects, changes }) =>
      effects.find((each) => each.is(setMarks) && each.value.layer === layer)?.value.marks ??
      marks.map(changes),
    provide: (field) => EditorView.decorations.from(field),
  });
  return layer;
}

const LEXEMES =
  /(\/\/.*|\/\*.*?(?:\*\/|$)|^\s*\*.*)|("(?:[^"\\]|\\.)*")(:)?|\b(\d[\w.]*)|\b(?:as|break|case|const|continue|declare|else|export|false|for|from|function|if|import|let|null|return|switch|true|type|undefined|while)\b/g;

const lexemes = new MatchDecorator({
  regexp: LEXEMES,
  decoration: ([, comment, string, colon, number]) => {
    const type = comment ? "comment" : colon ? "property" : string ? "string" : number ? "number" : "keyword";
    return Decoration.mark({ class: `token-${type}` });
  },
});

/** For an editor whose text the page makes from something else. Undo takes back only what was typed. */
export const derivedText: Extension = EditorState.transactionExtender.of((transaction) =>
  transaction.annotation(replaced) ? { annotations: Transaction.addToHistory.of(false) } : null,
);

/** Enough for JSON, and for the TypeScript that fmtc writes. */
export const scriptColors: Extension = ViewPlugin.define(
  (view) => ({
    marks: lexemes.createDeco(view),
    update(update) {
      this.marks = lexemes.updateDeco(update, this.marks);
    },
  }),
  { decorations: ({ marks }) => marks },
);

/** Tab is left to the browser, so that the keyboard can leave. */
export class Editor {
  readonly view: EditorView;

  constructor(parent: HTMLElement, label: string, extensions: Extension, onEdit?: (text: string) => void) {
    this.view = new EditorView({
      parent,
      extensions: [
        extensions,
        history(),
        highlightSpecialChars(),
        keymap.of([...defaultKeymap, ...historyKeymap, ...searchKeymap]),
        // A carriage return is a character as any other, so offsets are those of the text.
        EditorState.lineSeparator.of("\n"),
        EditorState.readOnly.of(!onEdit),
        EditorView.contentAttributes.of({ "aria-label": label }),
        EditorView.updateListener.of(({ docChanged, transactions }) => {
          if (docChanged && !transactions.some((each) => each.annotation(replaced))) onEdit?.(this.text);
        }),
      ],
    });
  }

  get text(): string {
    return this.view.state.doc.toString();
  }

  /** Changes only what differs, so that the cursor and the marks around it stay. */
  set text(text: string) {
    const old = this.text;
    let [from, tail] = [0, 0];
    const shared = Math.min(old.length, text.length);
    while (from < shared && old[from] === text[from]) from++;
    while (tail < shared - from && old.at(-tail - 1) === text.at(-tail - 1)) tail++;
    const changes = { from, to: old.length - tail, insert: text.slice(from, text.length - tail) };
    if (old !== text) this.view.dispatch({ changes, annotations: replaced.of(true) });
  }

  mark(layer: StateField<DecorationSet>, marks: readonly Mark[]): void {
    const { length } = this.view.state.doc;
    const ranges = marks.flatMap(({ from, to, classes }) =>
      from < Math.min(to, length)
        ? [Decoration.mark({ class: classes }).range(from, Math.min(to, length))]
        : [],
    );
    this.view.dispatch({ effects: setMarks.of({ layer, marks: Decoration.set(ranges, true) }) });
  }

  /** Scrolls only the editor: on a narrow screen, the page would jump to it too. */
  reveal(at: number): void {
    const { view } = this;
    const { top, bottom } = view.lineBlockAt(Math.min(at, view.state.doc.length));
    const { scrollTop, clientHeight } = view.scrollDOM;
    if (top < scrollTop || bottom > scrollTop + clientHeight)
      view.scrollDOM.scrollTop = top - clientHeight / 3;
  }
}
