// What generated modules use for `update` and streams.
export * from "../codec.ts";
export * from "../describe/any-order.ts";
export * from "../describe/bijections.ts";
export * from "../describe/blocks.ts";
export * from "../describe/leaves.ts";
export * from "../describe/numbers.ts";
export type { Outline } from "../describe/outline.ts";
export { given, item } from "../describe/parts.ts";
export { bind } from "../describe/patterns.ts";
export * from "../describe/spaces.ts";
export * from "../describe/structures.ts";
export {
  ahead as plainAhead,
  at as plainAt,
  bitFields as plainBitFields,
  bits as plainBits,
  block as plainBlock,
  byteIn,
  call as plainCall,
  chain as plainChain,
  char,
  check as plainCheck,
  choice as plainChoice,
  claimed,
  computed,
  deeper,
  element as plainElement,
  end as plainEnd,
  exactly,
  focused,
  ignore,
  isRuledOut,
  literal,
  match as plainMatch,
  matched as plainMatched,
  matchedLatin1,
  mistake,
  not as plainNot,
  number,
  type Plain,
  padding as plainPadding,
  placed,
  plainParser,
  quietly,
  repathed,
  repeat as plainRepeat,
  rest as plainRest,
  retracting,
  rule as plainRule,
  type Scope,
  shared,
  sized as plainSized,
  slice,
  succeed,
  tableChoice,
  times,
  uniquePair,
  until,
  varint as plainVarint,
  verify,
  verifyClaims,
  via as plainVia,
  viaCodec as plainViaCodec,
  viaExtern as plainViaExtern,
  viaUniqueEntries,
  withState,
} from "../plain/index.ts";
export * from "../stream/index.ts";
export { writeChain as chainUpdater } from "../update/chain.ts";
export { textLayout } from "../update/layout.ts";
export { brokenLines } from "../update/lines.ts";
