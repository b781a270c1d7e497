import type { PageData } from "../page-data.ts";
import { BYTE } from "../rows.ts";
import { ContentPane } from "./content-pane.ts";
import { showFailure, wireControls } from "./controls.ts";
import { byId, unpack, visible } from "./dom.ts";
import { Explorer } from "./explorer.ts";
import { Model } from "./model.ts";
import { Tree } from "./tree.ts";
import { TreePane } from "./tree-pane.ts";

const decode = (bytes: Uint8Array): string => new TextDecoder("utf-8", { ignoreBOM: true }).decode(bytes);

const data: PageData = JSON.parse(decode(await unpack("about")));
const [bytes, rows] = await Promise.all([unpack("content"), unpack("rows")]);
const content = data.isText ? decode(bytes) : bytes;
const step = data.isText ? 1 : BYTE;
const tree = new Tree(rows, data.rows, content);
const owners = tree.owners(content.length, step);

document.title = `${visible(data.file)} · fmtc inspect`;
byId("file").textContent = visible(data.file);
byId("about").textContent = `${data.size.toLocaleString("en")} bytes, read as ${visible(data.grammar)}`;
showFailure(data.failure?.message);

const model = new Model();
new TreePane(byId("tree"), byId("tree-heading"), model);
new ContentPane(byId("view"), byId("view-heading"), model);
wireControls(model);
const source = new Explorer(tree.item(0), step, (at) => tree.pathOf(owners[at] ?? 0));
await model.load({ content, failure: data.failure, source });
byId("tree").focus();
