// Additions to a project's files, which leave every character that is there in its place.
import { ts } from "ts-morph";

function propertyOf(
  object: ts.ObjectLiteralExpression,
  key: string,
): ts.ObjectLiteralElementLike | undefined {
  return object.properties.find(({ name }) => (name as ts.Identifier | undefined)?.text === key);
}

function initializerOf(property: ts.ObjectLiteralElementLike | undefined): ts.Expression | undefined {
  return property && ts.isPropertyAssignment(property) ? property.initializer : undefined;
}

const inserted = (text: string, at: number, more: string): string =>
  text.slice(0, at) + more + text.slice(at);

/** With `item` at the end of an object or array, laid out as the item before it. */
function withItem(
  text: string,
  list: ts.ObjectLiteralExpression | ts.ArrayLiteralExpression,
  item: string,
): string {
  const last = (ts.isObjectLiteralExpression(list) ? list.properties : list.elements).at(-1);
  if (!last) return inserted(text, list.pos + text.slice(list.pos).search(/[[{]/) + 1, item);
  const margin = /\r?\n[ \t]*$/.exec(text.slice(0, ts.skipPartiallyEmittedExpressions(last).getStart()))?.[0];
  return inserted(text, last.end, `,${margin ?? " "}${item}`);
}

/** JSON, which may have comments, with `section.key` set. Undefined if it has that key, or another shape. */
export function withSetting(text: string, section: string, key: string, value: unknown): string | undefined {
  const file = ts.createSourceFile("settings.json", text, ts.ScriptTarget.JSON, true);
  const root = (file.statements[0] as ts.ExpressionStatement | undefined)?.expression;
  if (!root || !ts.isObjectLiteralExpression(root)) return undefined;
  const entry = `${JSON.stringify(key)}: ${JSON.stringify(value)}`;
  const inner = initializerOf(propertyOf(root, section));
  if (inner) {
    return ts.isObjectLiteralExpression(inner) && !propertyOf(inner, key)
      ? withItem(text, inner, entry)
      : undefined;
  }
  const [, end = "", step = ""] = /(\r?\n)([ \t]+)"/.exec(text) ?? [];
  return withItem(text, root, `"${section}": {${end}${step}${step}${entry}${end}${step}}`);
}

/** Vite's configuration with the plugin. Undefined unless it plainly exports an object. */
export function withVitePlugin(text: string): string | undefined {
  const file = ts.createSourceFile("config.ts", text, ts.ScriptTarget.Latest, true);
  let config = file.statements.find(ts.isExportAssignment)?.expression;
  while (config && !ts.isObjectLiteralExpression(config)) {
    if (ts.isCallExpression(config)) config = config.arguments.length === 1 ? config.arguments[0] : undefined;
    else if (ts.isArrowFunction(config) && !ts.isBlock(config.body)) config = config.body;
    else
      config =
        ts.isParenthesizedExpression(config) || ts.isSatisfiesExpression(config)
          ? config.expression
          : undefined;
  }
  if (!config || config.properties.some(ts.isSpreadAssignment) || /\bfmtc\b/.test(text)) return undefined;
  const property = propertyOf(config, "plugins");
  const plugins = initializerOf(property);
  if (property && !(plugins && ts.isArrayLiteralExpression(plugins))) return undefined;
  const edited = plugins
    ? withItem(text, plugins as ts.ArrayLiteralExpression, "fmtc()")
    : withItem(text, config, "plugins: [fmtc()]");
  const [, quote = '"', end = ";\n"] = /from (['"]).*\1(;?\r?\n)/.exec(text) ?? [];
  return inserted(
    edited,
    file.statements[0]?.getStart() ?? 0,
    `import fmtc from ${quote}fmtc/vite${quote}${end}`,
  );
}
