// A process may hold several copies of the runtime: as ES modules, as CommonJS, and beside standalone code.
// Loading this file makes `instanceof` accept the errors of any of them. Bundlers take one copy, and drop it.
import { FormatError, ParseError } from "./errors.ts";
import { LimitError } from "./options.ts";

function share(type: { readonly prototype: object }, name: string): void {
  const brand = Symbol.for(`fmtc.${name}`);
  Object.defineProperty(type.prototype, brand, { value: true });
  Object.defineProperty(type, Symbol.hasInstance, {
    value(this: unknown, value: unknown): boolean {
      return this === type
        ? brand in Object(value)
        : Function.prototype[Symbol.hasInstance].call(this, value);
    },
  });
}

share(ParseError, "ParseError");
share(FormatError, "FormatError");
share(LimitError, "LimitError");
