import { byId } from "../../inspect/page/dom.ts";
import type { GeneratorMethods } from "../worker/generator.ts";
import type { Methods } from "../worker/main.ts";
import { Remote } from "./remote.ts";

/** A page that is opened as a file cannot fetch a worker, so each script declares its code as a function. */
function addressOf(name: string, file?: string): () => Promise<string> {
  let address: Promise<string> | undefined;
  const make = async (): Promise<string> => {
    if (file) {
      await new Promise((onload, reject) => {
        const onerror = (): void => reject(new Error(`cannot load ${file}`));
        document.head.append(Object.assign(document.createElement("script"), { src: file, onload, onerror }));
      });
    }
    return URL.createObjectURL(new Blob([`(${Reflect.get(window, name)})();`], { type: "text/javascript" }));
  };
  return () => (address ??= make());
}

const script = addressOf("fmtcWorker");

// Each has its own thread, so that a slow input holds up neither the editor nor the tests.
export const language: Remote<Methods> = new Remote(script);
export const runner: Remote<Methods> = new Remote(script);
export const tester: Remote<Methods> = new Remote(script);
export const generator: Remote<GeneratorMethods> = new Remote(
  addressOf("fmtcGenerator", "fmtc-play/generator.js"),
);

const all = [language, runner, tester, generator];
const button = byId("stop");
let timer: number | undefined;

Remote.onBusy = () => {
  const isBusy = all.some(({ isBusy }) => isBusy);
  document.body.ariaBusy = `${isBusy}`;
  if (isBusy) {
    timer ??= window.setTimeout(() => button.toggleAttribute("hidden", false), 500);
    return;
  }
  clearTimeout(timer);
  timer = undefined;
  button.hidden = true;
};

button.addEventListener("click", () => {
  for (const remote of all) if (remote.isBusy) remote.stop();
});
