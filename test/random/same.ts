// The equality of the promise, written apart from the runtime's so that a fault there cannot hide itself.
import { Box } from "./externs.ts";
import { isPlain } from "./mutations.ts";

/** The nearest float with 11 significant bits, and no exponent below that of a half. */
function toHalf(value) {
  const step = 2 ** (Math.max(Math.floor(Math.log2(Math.abs(value))), -14) - 10);
  const [low, steps] = [Math.floor(value / step), value / step];
  const up = steps - low > 0.5 || (steps - low === 0.5 && low % 2 !== 0);
  return Math.sign(value) * Math.abs((low + Number(up)) * step);
}

const own = (object, key) => (Object.hasOwn(object, key) ? object[key] : undefined);

/**
 * With `floats`, numbers may be rounded; if it is a function, only at the paths that it accepts.
 * With `extras`, `read` may lack properties.
 */
export function same(given, read, leeway = {}, path = []) {
  const { floats, extras } = leeway;
  if (Object.is(given, read)) return true;
  if (typeof given === "number")
    return (
      !!floats &&
      Number.isFinite(read) &&
      [Math.fround(given), toHalf(given)].some((each) => Object.is(each, read)) &&
      (floats === true || floats(path, given))
    );
  if (read instanceof Box)
    return given instanceof Box && same(Box.open(given), Box.open(read), { floats: !!floats, extras });
  if (read instanceof URL) return given instanceof URL && given.href === read.href;
  if (Array.isArray(read) || ArrayBuffer.isView(read)) {
    return (
      given?.constructor === read.constructor &&
      given.length === read.length &&
      Array.from(read).every(
        (item, index) =>
          index in given === index in read && same(given[index], item, leeway, [...path, index]),
      )
    );
  }
  if (read instanceof Map)
    return given instanceof Map && same([...given], [...read], { floats: !!floats, extras });
  if (!isPlain(given) || !isPlain(read)) return false;
  const keys = [...Object.keys(read), ...(extras ? [] : Object.keys(given))];
  return keys.every((key) => same(own(given, key), own(read, key), leeway, [...path, key]));
}
