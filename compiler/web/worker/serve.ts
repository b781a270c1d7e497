import { reasonOf } from "../../../runtime/errors.ts";

/** Answers the page's calls of these functions, one after another. */
export function serve(methods: object): void {
  let turn = Promise.resolve();
  addEventListener("message", ({ data: { id, name, args } }) => {
    turn = turn.then(async () => {
      try {
        const method = (methods as Record<string, (...args: unknown[]) => unknown>)[name];
        postMessage({ id, result: await method?.(...args) });
      } catch (error) {
        postMessage({ id, error: reasonOf(error) });
      }
    });
  });
}
