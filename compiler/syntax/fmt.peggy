// The syntax of .fmt files. The tree that it builds is described in tree.ts.
// Every alternative is decided by its first token, so parsing takes linear time.

{{
  const PRECEDENCE = {
    "||": 1, "&&": 2, "==": 3, "!=": 3, "<": 4, "<=": 4, ">": 4, ">=": 4,
    "&": 5, "<<": 6, ">>": 6, "+": 7, "-": 7, "*": 8, "/": 8, "%": 8,
  };
  const ESCAPES = { n: "\n", r: "\r", t: "\t", b: "\b", f: "\f", v: "\v", 0: "\0" };
  const WORDS = new Map([["true", true], ["false", false], ["null", null], ["undefined", undefined]]);
  const MAX_NESTING = 100;

  function binaryTree(head, tail) {
    let next = 0;
    const climb = (left, least) => {
      while (next < tail.length && PRECEDENCE[tail[next][0]] >= least) {
        const [operator, operand] = tail[next++];
        const right = climb(operand, PRECEDENCE[operator] + 1);
        left = { kind: "binary", operator, left, right, start: left.start, end: right.end };
      }
      return left;
    };
    return climb(head, 0);
  }
}}

{
  // Line ends are white space inside ( ) and [ ], and separators elsewhere.
  let insideBrackets = false;
  const enclosing = [];
  const comments = new Map();

  function enter(brackets) {
    if (enclosing.push(insideBrackets) > MAX_NESTING) throw Object.assign(new RangeError(), { offset: offset() });
    insideBrackets = brackets;
    return true;
  }

  function node(kind, properties) {
    const { start, end } = range();
    return { kind, ...properties, start, end };
  }

  function flaw(message, hint) {
    const { start, end } = range();
    options.flaws?.set(start, { start, end, message, hint });
  }

  function documentation() {
    const lines = [];
    for (let at = offset(); ; ) {
      const from = at;
      while (at > 0 && /\s/.test(input[at - 1])) at--;
      const start = comments.get(at);
      if (start === undefined || (lines.length > 0 && /\n\s*\n/.test(input.slice(at, from)))) break;
      const comment = input.slice(start, at);
      if (/^\/\/\/(?!\/)/.test(comment)) lines.unshift(comment.replace(/^\/\/\/ ?/, ""));
      at = start;
    }
    return lines.length > 0 ? { doc: lines.join("\n") } : {};
  }

  function indentAt(at) {
    let width = 0;
    while (input[at - width - 1] === " " || input[at - width - 1] === "\t") width++;
    return width;
  }
}

File = Gap @(@(@Declaration DeclarationEnd / Broken) Gap)*

// One broken declaration is parsed again from here, to learn what is wrong with it.
Single = Declaration DeclarationEnd Gap

Gap = (__ ";")* __
DeclarationEnd = _ EndOfLine
EndOfLine "the end of the line" = &[\r\n;] / !.

Broken
  = indent:Indent name:(DeclaredName / . { return undefined; }) RestOfLine
    (Newline !([ \t]* at:Indent &{ return at <= indent; } DeclarationStart) RestOfLine)*
    { return node("broken", name ? { name } : {}); }
Indent = "" { return indentAt(offset()); }
RestOfLine = [^\r\n]*
DeclaredName = !("test" Space+ Name) ((("export" / "import" / "extern" / "iso") Space+ &Name)+ / &([^=\r\n]* "=")) @Identifier
DeclarationStart
  = "///"
  / ("export" / "import" / "extern" / "iso" / "test") Space+ Name
  / Name ("(" [^)\r\n]* ")")? (Space+ "over" Space+ Name)? Space* "=" ![|=>]

// Declarations

Declaration = Import / Extern / Test / Builtin / Rule

Import
  = "import" Break name:Identifier _ From specifier:String { return node("import", { name, specifier }); }

Extern
  = "extern" Break name:Identifier signature:Signature __ From specifier:String
    { return node("extern", { name, signature, specifier, ...documentation() }); }
Signature
  = _ ":" __ left:Type __ "<->" __ right:Type { return { kind: "bijection", left, right }; }
  / "(" __ parameters:LabelledType|.., Comma| Comma? __ ")" _ ":" __ result:Type
    { return { kind: "function", parameters, result }; }
From = "from" !NamePart __

Test
  = "test" Break !("over" Break Name _ "=") rule:Path _ input:Value _ arrow:$("<->" / "->" / "<-") __ value:Value
    { return node("test", { rule, input, arrow, value }); }

Builtin
  = &{ return options.prelude; } "builtin" Break sort:Name Break name:Identifier
    parameters:("(" @($("..."? Name "?"?))|.., Comma| ")")?
    { return node("builtin", { sort, name, parameters: parameters ?? [], ...documentation() }); }

Rule
  = exported:("export" Break &Name)? iso:("iso" Break &Name)? name:Identifier
    parameters:("(" __ @Identifier|1.., Comma| Comma? __ ")")?
    over:(_ "over" Break @Identifier)? _ "=" __ body:Expression
    {
      const head = { name, exported: !!exported, iso: !!iso, parameters: parameters ?? [] };
      return node("rule", { ...head, ...(over && { over }), body, ...documentation() });
    }

// Codecs and values share one syntax. Loosest first.

Expression
  = value:Choice body:(_ FocusSign __ @Expression)? { return body ? node("focus", { value, body }) : value; }

Choice
  = (Bar __)? head:Via tail:(__ Bar __ @Via)*
    { return tail.length > 0 ? node("choice", { alternatives: [head, ...tail] }) : head; }

Via
  = head:Sequence tail:(__ ViaWord __ @Sequence)*
    { return tail.reduce((body, bijection) => ({ kind: "via", body, bijection, start: body.start, end: bijection.end }), head); }

Sequence
  = head:Value tail:(_ !(Label / ReturnWord / ViaWord) @Value)*
    { return tail.length > 0 ? node("sequence", { parts: [head, ...tail] }) : head; }

Value
  = condition:Binary branches:(__ Question __ @Value __ ":" __ @Value)?
    { return branches ? node("conditional", { condition, whenTrue: branches[0], whenFalse: branches[1] }) : condition; }

Binary = head:Unary tail:(_ @Operator __ @Unary)* { return tail.length > 0 ? binaryTree(head, tail) : head; }

Unary
  = operator:Prefix _ operand:Unary { return node("unary", { operator, operand }); }
  / head:Primary tail:Suffix* !OpenSquare { return tail.reduce((object, suffix) => ({ ...suffix, object, start: head.start }), head); }

Suffix
  = Dot name:Identifier { return node("member", { name }); }
  / OpenSquare Open index:(__ @Expression __)? Close &{ return index; } "]" { return node("index", { index }); }

Primary = Bytes / String / Number / Class / BareClass / Brackets / List / Braces / Match / BiCase / Reference

Reference
  = !(MatchWord / BiCaseWord) callee:Path args:(OpenRound @Elements ")" / !OpenRound)
    {
      if (args) return node("call", { callee, args });
      return callee.kind === "name" && WORDS.has(callee.name) ? node("constant", { value: WORDS.get(callee.name) }) : callee;
    }

Path
  = head:Identifier tail:(Dot @Identifier)*
    {
      const first = { kind: "name", name: head.text, start: head.start, end: head.end };
      return tail.reduce((object, name) => ({ kind: "member", object, name, start: head.start, end: name.end }), first);
    }

Brackets
  = OpenRound items:Elements &{ return items.length > 0; } ")"
    { return items.length === 1 && items[0].kind !== "spread" ? items[0] : node("list", { items }); }
List = OpenSquare items:Elements "]" { return node("list", { items }); }
Elements = Open __ @(@Element|1.., Comma| Comma? / "" { return []; }) __ Close
Element = Ellipsis operand:Value { return node("spread", { operand }); } / Lambda / Expression
Lambda
  = &(LambdaHead __ "=>") parameters:LambdaHead __ "=>" __ body:Expression { return node("lambda", { parameters, body }); }
LambdaHead = name:Identifier { return [name]; } / "(" __ @Identifier|1.., Comma| Comma? __ ")"

Braces = OpenCurly OpenBlock Separators items:(@Item Separators)* Close "}" { return node("braces", { items }); }
Item
  = label:Label __ body:Expression { return node(label.kind, { name: label.name, body, ...documentation() }); }
  / Ellipsis _ body:Expression { return node("spread", { body }); }
  / ReturnWord _ body:Expression { return node("return", { body }); }
  / !(Label / ReturnWord) body:Expression { return node("bare", { body }); }
Label "a codec or value"
  = name:(Identifier / QuotedName) Space* sign:(":" / "<-" !">") { return { kind: sign === ":" ? "field" : "local", name }; }
QuotedName = name:String { return { text: name.value, start: name.start, end: name.end }; }

Match
  = MatchWord subject:Value __ "{" OpenBlock Separators arms:(@Arm Separators)* Close "}"
    { return node("match", { subject, arms }); }
Arm = patterns:Value|1.., __ Bar __| _ "=>" __ body:Expression { return node("arm", { patterns, body }); }

BiCase = BiCaseWord OpenBlock Separators cases:(@Case Separators)* Close "}" { return node("biCase", { cases }); }
Case = left:Value _ "<->" __ right:Value { return node("case", { left, right }); }

// What stands between an opening and Close cannot fail, so that the two always pair up.
Open = &{ return enter(true); }
OpenBlock = &{ return enter(false); }
Close = &{ insideBrackets = enclosing.pop(); return true; }

// The types of externs

Type
  = (Bar __)? members:ArrayType|1.., __ Bar __| { return members.length > 1 ? node("union", { members }) : members[0]; }
ArrayType
  = ("readonly" Break)? item:SimpleType depth:"[]"* { return depth.reduce((item) => node("array", { item }), item); }
SimpleType
  = literal:(String / Number) { return node("literal", { value: literal.value }); }
  / "-" literal:Number { return node("literal", { value: -literal.value }); }
  / "(" __ @Type __ ")"
  / "[" __ items:LabelledType|.., Comma| Comma? rest:(__ "..." @LabelledType)? __ "]"
    { return node("tuple", { items, ...(rest && { rest }) }); }
  / "{" __ "[" Name _ ":" _ "string" _ "]" _ ":" __ value:Type Separators "}" { return node("dictionary", { value }); }
  / "{" Separators fields:(@FieldType Separators)* "}" { return node("record", { fields }); }
  / name:TypeName args:("<" !"-" __ @Type|1.., Comma| __ ">")?
    { return WORDS.has(name) ? node("literal", { value: WORDS.get(name) }) : node("name", { name, args: args ?? [] }); }
TypeName "a type" = Name
LabelledType = (Name _ ":" __)? @Type
FieldType
  = ("readonly" Break &(Name / String))? name:(Identifier / QuotedName) _ optional:"?"? _ ":" __ type:Type
    { return { name: name.text, optional: !!optional, type, ...documentation() }; }

// Tokens. The names in quotes are how a syntax error lists them; "-" is left out of the list.

String "a codec or value"
  = '"' parts:($[^"\\\r\n]+ / Escape)* '"' { return node("constant", { value: parts.join("") }); }
  / "'" parts:($[^'\\\r\n]+ / Escape)* "'" { return node("constant", { value: parts.join("") }); }
Escape
  = "\\x" digits:$Hex|2| { return String.fromCharCode(parseInt(digits, 16)); }
  / "\\u" digits:($Hex|4| / "{" @$Hex+ "}") &{ return parseInt(digits, 16) <= 0x10ffff; }
    { return String.fromCodePoint(parseInt(digits, 16)); }
  / "\\" ([xu1-9] / "0" [0-9])
    { flaw(`\`${text()}\` does not start a valid escape`, "Write `\\xE9`, `\\u00E9` or `\\u{1F600}`, and `\\\\` for a backslash."); return ""; }
  / "\\" Newline { return ""; }
  / "\\" char:. { return ESCAPES[char] ?? char; }
Hex = [0-9a-fA-F]

Bytes "a codec or value"
  = 'x"' content:$([^"\r\n] / Newline &([ \t]* (Hex+ [ \t\r\n"] / '"')))* '"'
    {
      const groups = content.split(/[\s_]+/);
      if (groups.every((group) => /^([0-9a-f]{2})*$/i.test(group))) return node("bytes", { hex: groups.join("") });
      flaw("bytes are written as pairs of hexadecimal digits", 'Write two digits for each byte, as in `x"0D 0A"`.');
      return node("bytes", { hex: "" });
    }

Number "a codec or value"
  = ("0" [xX] [0-9a-zA-Z_]* / [0-9] ([eE] [+-] / [0-9a-zA-Z_] / "." [0-9])*)
    {
      const digits = text().replace(/(?<=[0-9a-f])_(?=[0-9a-f])/gi, "");
      if (/^(\d+|0x[0-9a-f]+|0b[01]+|0o[0-7]+)n$/i.test(digits) && digits.endsWith("n")) {
        return node("constant", { value: BigInt(digits.slice(0, -1)) });
      }
      const value = Number(digits);
      if (Number.isNaN(value)) flaw(`\`${text()}\` is not a number`, "Write numbers like `12`, `0x1F`, `1_000`, `1.5` or `7n`.");
      return node("constant", { value: Number.isNaN(value) ? 0 : value });
    }

Class "a codec or value"
  = "/" ![*/] source:$("[" ("\\" [^\r\n] / [^\]\\\r\n])* "]" / "\\" [^\r\n] / [^/[\\\r\n])+ "/" flags:$[a-z]*
    { return node("class", { source, flags }); }

// As Peggy and regular expressions write a class. It would otherwise be a list that holds a subtraction.
BareClass "a codec or value"
  = "[" ("^" / "a-z" / "A-Z" / "a-f" / "A-F" / [01] "-9") ("\\" [^\r\n] / [^\]\\\r\n])* "]"
    {
      flaw("a class stands between slashes", `Write \`/${text()}/\`.`);
      return node("class", { source: text(), flags: "" });
    }

Identifier "a name" = name:Name { const { start, end } = range(); return { text: name, start, end }; }
Name "a name" = $(([a-zA-Z_$] / char:[\u00aa-\uffff] &{ return /\p{ID_Start}/u.test(char); }) NamePart*)
NamePart = [a-zA-Z0-9_$] / char:[\u00aa-\uffff] &{ return /\p{ID_Continue}/u.test(char); }

MatchWord "-" = "match" Space+ !ViaWord &(NamePart / [(["'!{])
BiCaseWord "-" = "biCase" __ "{"
ViaWord "-" = !Label "via" !NamePart
ReturnWord "-" = !Label "return" !NamePart

Operator "-"
  = "===" { return "=="; }
  / "!==" { return "!="; }
  / $("||" / "&&" / "==" / "!=" / "<=" / ">=" / "<<" / ">>" / "<" !"-" / "-" !">" / [>&+*%] / "/" !([[\\*] / "./"))
Prefix "-" = $("-" !">" / "!" !"=")
FocusSign "-" = "=|="
Bar "-" = "|" !"|"
Question "-" = "?"
Dot "-" = "." !"."
Ellipsis "-" = "..."
OpenRound "-" = "("
OpenSquare "-" = "["
OpenCurly "-" = "{"
Comma = __ "," __
Separators "-" = (__ [,;])* __
Break "-" = Space+

_ "-" = (Space / &{ return insideBrackets; } Newline)*
__ "-" = (Space / Newline)*
Newline = "\r\n" / [\r\n]
Space = [ \t\u00a0\ufeff]+ / Comment
Comment
  = "//" RestOfLine { comments.set(offset() + text().trimEnd().length, offset()); }
  / "/*" (!"*/" .)* "*/"
