// A worker of its own, as ts-morph is most of the site's weight and only two tabs need it.
import { compile } from "../../compile.ts";
import type { Project } from "../project.ts";
import { hostOf } from "./host.ts";
import { serve } from "./serve.ts";

const methods = {
  generate(project: Project): { code: string; types: string } {
    const { code, declarations } = compile(project.text, { file: project.file, host: hostOf(project) });
    const none = "// The grammar has errors.";
    return { code: code ?? none, types: declarations?.replace(/^((\/\/|import ).*\n+)+/, "") ?? none };
  },
};

export type GeneratorMethods = typeof methods;
serve(methods);
