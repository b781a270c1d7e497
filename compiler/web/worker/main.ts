import * as examples from "./examples.ts";
import * as kaitai from "./kaitai.ts";
import * as language from "./language.ts";
import * as reading from "./reading.ts";
import { serve } from "./serve.ts";
import * as tests from "./tests.ts";
import * as writing from "./writing.ts";

const methods = { ...examples, ...kaitai, ...language, ...reading, ...tests, ...writing };

export type Methods = typeof methods;
serve(methods);
