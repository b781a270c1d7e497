import { wireControls } from "../../inspect/page/controls.ts";
import { byId } from "../../inspect/page/dom.ts";
import { Model } from "../../inspect/page/model.ts";
import { TreePane } from "../../inspect/page/tree-pane.ts";
import { factsPane } from "./facts-pane.ts";
import { grammarPane } from "./grammar-pane.ts";
import { InputPane } from "./input-pane.ts";
import { openAtFirst } from "./opener.ts";
import { keepReading } from "./reader.ts";
import { ValuePane } from "./value-pane.ts";
import { attempt } from "./widgets.ts";

const model = new Model();
new TreePane(byId("tree"), byId("tree-heading"), model);
new InputPane(model);
wireControls(model);
factsPane(grammarPane(model), new ValuePane(model));
keepReading(model);
attempt(openAtFirst);
