import type { LoaderContext } from "webpack";
import { grammarModule } from "./grammar-module.ts";
import { grammarError, renderAll } from "./messages.ts";
import type { PluginOptions } from "./options.ts";

export default function loader(this: LoaderContext<PluginOptions>): void {
  const module = grammarModule(this.resourcePath, this.getOptions());
  for (const file of module.files) this.addDependency(file);
  for (const { rendered } of module.warnings) this.emitWarning(grammarError(rendered));
  if (module.declarationProblem) this.emitWarning(grammarError(module.declarationProblem));
  if (module.code === undefined) throw grammarError(renderAll(module.errors));
  this.callback(null, module.code, module.sourceMap && { ...module.sourceMap, file: this.resourcePath });
}
