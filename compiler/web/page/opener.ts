// The ways in and out: the menu, files, links, and the disk.
import { byId, visible } from "../../inspect/page/dom.ts";
import { LIBRARY, type Project, type Start } from "../project.ts";
import { Disk, fetchInput, fetchStart } from "./disk.ts";
import { fragmentOf, fromBase64, LARGEST_INPUT, linkedBy } from "./link.ts";
import { state } from "./state.ts";
import { attempt, download, notify, onClick } from "./widgets.ts";
import { language, runner } from "./workers.ts";

const FIRST_EXAMPLE = `${LIBRARY}/examples/message.fmt`;
/** Positions count bits, and are kept in 32 of them. */
const LARGEST_FILE = 2 ** 28;

const menu = byId<HTMLSelectElement>("examples");
const nameOf = (path: string): string => visible(path.slice(path.lastIndexOf("/") + 1));

function fragment(): string {
  const { file, text, grammars } = state.project;
  return fragmentOf({ file, text, ...(grammars && { grammars }), rule: state.rule, input: state.input });
}

let disk: Disk | undefined;
let openings = 0;

/** An input to begin with. A grammar with errors has none. */
async function withInput(
  project: Project,
  rule: string | undefined,
  input?: Uint8Array,
): Promise<Uint8Array> {
  return input ?? runner.call("firstInput", { project, rule }).catch(() => new Uint8Array());
}

/** Shows another grammar. Back leads to the one before. */
async function open(project: Project, rule?: string, input?: Uint8Array): Promise<void> {
  if (disk?.isUnsaved && !confirm(`Leave your changes to ${state.project.file} unsaved?`)) return showName();
  const opening = ++openings;
  if (runner.isBusy) runner.stop();
  const bytes = await withInput(project, rule, input);
  if (opening !== openings) return;
  state.rule = rule;
  if (disk) disk.isShown = false;
  if (project === disk?.project) disk.show();
  else state.openGrammar(project);
  state.openInput(bytes, input ? state.inputName : "input");
  showName();
}

async function openAnew(project: Project, input?: Uint8Array): Promise<void> {
  history.replaceState(null, "", disk?.isShown ? location.pathname : fragment());
  history.pushState(null, "", location.pathname);
  await open(project, undefined, input);
}

function showName(): void {
  const { file } = state.project;
  byId("grammar-name").textContent = nameOf(file);
  document.title = `${nameOf(file)} · fmtc play`;
  byId("save").textContent = disk?.isShown ? "Save" : "Download";
  menu.value = "";
}

async function openFile(file: File): Promise<void> {
  if (file.size > LARGEST_FILE) throw new Error(`${file.name} is too large to inspect (over 256 MiB).`);
  if (file.name.endsWith(".fmt")) return openAnew({ file: file.name, text: await file.text() }, state.input);
  state.openInput(new Uint8Array(await file.arrayBuffer()), file.name);
}

async function openSpecs(files: readonly File[]): Promise<void> {
  const specs = await Promise.all(files.map(async (file) => [file.name, await file.text()]));
  const { project, messages } = await language.call("importKaitai", Object.fromEntries(specs));
  if (project) await openAnew(project, state.input);
  if (messages.length > 0) notify(messages.join("\n"));
}

async function openFiles(list: FileList | null | undefined): Promise<void> {
  const files = Array.from(list ?? []);
  const specs = files.filter(({ name }) => name.endsWith(".ksy"));
  for (const file of files) if (!specs.includes(file)) await openFile(file);
  if (specs.length > 0) await openSpecs(specs);
}

function wireFiles(): void {
  const picker = byId<HTMLInputElement>("picker");
  onClick("open", () => picker.click());
  picker.addEventListener("change", async () => {
    await attempt(() => openFiles(picker.files));
    picker.value = "";
  });
  // Before the editors see it, which would paste the file's text.
  for (const type of ["dragover", "drop"] as const) {
    const onDrag = (event: DragEvent): void => {
      if (!event.dataTransfer?.types.includes("Files")) return;
      event.preventDefault();
      event.stopPropagation();
      if (type === "drop") attempt(() => openFiles(event.dataTransfer?.files));
    };
    addEventListener(type, onDrag, { capture: true });
  }
  const save = (): unknown =>
    disk?.isShown ? disk.save() : download(nameOf(state.project.file), state.project.text);
  onClick("save", save);
  addEventListener("keydown", (event) => {
    if (event.key !== "s" || !(event.ctrlKey || event.metaKey)) return;
    event.preventDefault();
    attempt(save);
  });
  let seed = 0;
  onClick("sample", async () => state.openInput(await runner.call("sample", state.choice, ++seed)));
}

async function wireMenu(): Promise<void> {
  const paths = await language.call("examples");
  if (disk?.project) menu.append(new Option(nameOf(disk.project.file), "disk"));
  for (const [label, folder] of Object.entries({ "Shipped formats": "formats", Examples: "examples" })) {
    const group = Object.assign(document.createElement("optgroup"), { label });
    const inside = paths.filter((path) => path.startsWith(`${LIBRARY}/${folder}/`));
    group.append(...inside.map((path) => new Option(nameOf(path).replace(/\.fmt$/, ""), path)));
    menu.append(group);
  }
  menu.addEventListener("change", () =>
    attempt(async () => {
      const isDisk = menu.value === "disk";
      const project = isDisk ? disk?.project : await language.call("example", menu.value);
      if (project) await openAnew(project, isDisk ? disk?.input : undefined);
    }),
  );
}

function wireLinks(): void {
  // The address always leads back to what is shown, so a reload loses nothing.
  let timer = 0;
  state.on(["grammar", "input", "rule"], () => {
    clearTimeout(timer);
    timer = window.setTimeout(() => disk?.isShown || history.replaceState(null, "", fragment()), 400);
  });
  addEventListener("popstate", () => clearTimeout(timer));
  onClick("share", async () => {
    const address = location.href.replace(/#.*/, "") + fragment();
    const lacks = state.input.length > LARGEST_INPUT ? " The input is too large for it." : "";
    const isCopied = await navigator.clipboard?.writeText(address).then(
      () => true,
      () => false,
    );
    if (!isCopied) history.replaceState(null, "", address);
    notify(`The link is ${isCopied ? "copied" : "in the address bar"}.${lacks}`);
  });
}

export async function openAtFirst(): Promise<void> {
  const built: Start | undefined = Reflect.get(window, "fmtcStart");
  const start = built ?? ((await fetchStart()) as Start);
  const input = start.input && (built ? fromBase64(start.input.base64 ?? "") : await fetchInput());
  if (!built) disk = new Disk(start, input);
  state.inputName = start.input?.name ?? state.inputName;
  const openStart = async (): Promise<void> => {
    const project = disk?.project ?? start.project ?? (await language.call("example", FIRST_EXAMPLE));
    await open(project as Project, start.rule, disk?.input ?? input);
  };
  const openAddress = async (): Promise<void> => {
    if (location.hash.length < 2) return openStart();
    const { rule, input: linked, ...project } = linkedBy(location.hash);
    await open(project, rule, linked);
  };
  wireFiles();
  wireLinks();
  addEventListener("hashchange", () => attempt(openAddress));
  await attempt(wireMenu);
  await attempt(openAddress);
  if (openings === 0) await openStart();
}
