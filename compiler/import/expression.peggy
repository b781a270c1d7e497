// Kaitai Struct's expressions. The tree that it builds is described in expression.ts.

{{
  const ESCAPES = { a: "\x07", b: "\b", t: "\t", n: "\n", v: "\v", f: "\f", r: "\r", e: "\x1b" };

  const leftward = (head, tail) => tail.reduce((left, [operator, right]) => ({ kind: "binary", operator, left, right }), head);
}}

Whole = _ @Test _

// The value of `type` or `process`: a name, perhaps with arguments.
Use = _ path:Name|1.., _ ("::" / ".") _| isArray:"[]"? _ args:Arguments? _ { return { path, args: args ?? [], isArray: !!isArray }; }

Test
  = condition:Or branches:(_ "?" _ @Test _ ":" _ @Test)?
    { return branches ? { kind: "conditional", condition, whenTrue: branches[0], whenFalse: branches[1] } : condition; }
Or = head:And tail:(_ @"or" !NamePart _ @And)* { return leftward(head, tail); }
And = head:Not tail:(_ @"and" !NamePart _ @Not)* { return leftward(head, tail); }
Not = "not" !NamePart _ operand:Not { return { kind: "unary", operator: "not", operand }; } / Comparison
Comparison = head:BitOr tail:(_ @("==" / "!=" / "<=" / ">=" / "<" / ">") _ @BitOr)|0..1| { return leftward(head, tail); }
BitOr = head:BitXor tail:(_ @"|" _ @BitXor)* { return leftward(head, tail); }
BitXor = head:BitAnd tail:(_ @"^" _ @BitAnd)* { return leftward(head, tail); }
BitAnd = head:Shift tail:(_ @"&" _ @Shift)* { return leftward(head, tail); }
Shift = head:Sum tail:(_ @("<<" / ">>") _ @Sum)* { return leftward(head, tail); }
Sum = head:Product tail:(_ @[+-] _ @Product)* { return leftward(head, tail); }
Product = head:Factor tail:(_ @[*/%] _ @Factor)* { return leftward(head, tail); }

Factor
  = "+" _ @Factor
  / operator:[~-] _ operand:Factor { return { kind: "unary", operator, operand }; }
  / head:Atom tail:(_ @Suffix)* { return tail.reduce((object, suffix) => ({ ...suffix, object }), head); }

Suffix
  = "[" _ index:Test _ "]" { return { kind: "index", index }; }
  / "." _ "as" _ type:TypeArgument { return { kind: "cast", type }; }
  / "." _ name:Name args:(_ @Arguments)? { return { kind: "member", name, args: args ?? [] }; }
Arguments = "(" _ @Test|.., _ "," _| _ ")"
TypeArgument = "<" _ "::"? path:Name|1.., _ "::" _| _ isArray:"[]"? _ ">" { return { path, args: [], isArray: !!isArray }; }

Atom
  = "(" _ @Test _ ")"
  / "[" _ items:Test|.., _ "," _| _ ","? _ "]" { return { kind: "list", items }; }
  / unit:("sizeof" / "bitsizeof") _ type:TypeArgument { return { kind: "sizeof", type, inBits: unit === "bitsizeof" }; }
  / 'f"' parts:("{" _ @Test _ "}" / Text)* '"' { return { kind: "template", parts }; }
  / parts:String|1.., _| { return { kind: "constant", value: parts.join("") }; }
  / Number
  / "::"? path:Name|2.., _ "::" _| { return { kind: "enumMember", path }; }
  / name:Name { return name === "true" || name === "false" ? { kind: "constant", value: name === "true" } : { kind: "name", name }; }

Text = parts:([^"\\{] / Escape)+ { return { kind: "constant", value: parts.join("") }; }
String = "'" @$[^']* "'" / '"' parts:([^"\\] / Escape)* '"' { return parts.join(""); }
Escape
  = "\\u" digits:$[0-9a-f]i|4| { return String.fromCharCode(parseInt(digits, 16)); }
  / "\\" digits:$[0-7]+ { return String.fromCharCode(parseInt(digits, 8)); }
  / "\\" char:. { return ESCAPES[char] ?? char; }

Number "a number"
  = ("0x"i [0-9a-f_]i+ / "0b"i [01_]+ / "0o"i [0-7_]+)
    { return { kind: "constant", value: BigInt(text().replaceAll("_", "").replace(/^0.$/, "0")), spelling: text() }; }
  / (Digits? "." Digits Exponent? / Digits "." !(_ NameStart) Exponent? / Digits Exponent)
    { return { kind: "constant", value: Number(text().replaceAll("_", "")) }; }
  / Digits { return { kind: "constant", value: BigInt(text().replaceAll("_", "")) }; }
Digits = [0-9] [0-9_]*
Exponent = "e"i [+-]? Digits

Name "a name" = $(NameStart NamePart*)
NameStart = [a-zA-Z_]
NamePart = [a-zA-Z0-9_]
_ "white space" = ([ \t\r\n] / "\\\n")*
