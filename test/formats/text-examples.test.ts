// The examples of text for people, against Prettier and Node's HTTP server.
import { once } from "node:events";
import { createServer } from "node:http";
import { connect } from "node:net";
import { buffer } from "node:stream/consumers";
import { format } from "prettier";
import { expect, onTestFinished, test } from "vitest";
import { request, response } from "../../grammars/examples/http.fmt";
import { program as indented } from "../../grammars/examples/indentation.fmt";
import { program } from "../../grammars/examples/language.fmt";
import { json } from "../../grammars/formats/json.fmt";
import { join } from "./bytes.ts";
import { parseError } from "./text-files.ts";

const source = `// Greatest common divisor.
function gcd(first,second){while(second!=0){let remainder=modulo(first,second) ; // why
first=second;second=remainder;}


return first;}
function empty( ){ }
if(isReady(everything)&&!(isBroken||isMissing)&&countOfAttempts<maximumOfAttempts){
report("all is good",gcd(1071,462),(left+right)*0.5-(a-b),curry(1)(2),firstLongOperand+secondLongOperand);
}else{let total=priceOfTheGoods*quantity+costOfShipping+taxOnAllOfThat-discountGranted;
return widthOfTheLeftMargin+widthOfTheColumn+widthOfTheRightMargin+gutter;}
`;

test.each([50, 60, 80, 120])(
  "the language is laid out as Prettier lays it out in %i columns",
  async (width) => {
    const tree = program.parse(source);
    const expected = await format(source, { parser: "babel", printWidth: width });
    expect(program.format(tree, { width })).toBe(expected);
    expect(program.parse(expected)).toEqual(tree);
  },
);

test("common slips get messages that a language's user can read", async () => {
  const slips = [
    [
      program,
      [
        "let a = 1\nf(a);",
        "f(1, 2;",
        "f(1 2);",
        "if a { }",
        "if (a) {\n  f();\n",
        "let if = 1;",
        "let a = ;",
        "a = 1 +;",
        'f("a);',
        "f('a');",
        "else { }",
        "f(); }",
      ],
    ],
    [
      json,
      [
        "",
        "NaN",
        "{'a': 1}",
        "{a: 1}",
        "[1, 2,]",
        "[1 2]",
        '{"a" 1}',
        '{"a": [1}',
        '"a\nb"',
        "[01]",
        "[True]",
        "[1, x]",
        "{} // note",
      ],
    ],
    [indented, ["if a:\nb()\n", "if a:\n    b()\n  c()\n"]],
  ];
  const lines = slips.flatMap(([codec, inputs]) =>
    inputs.map((input) => `${JSON.stringify(input)}\n  ${parseError(codec, input).message}\n`),
  );
  await expect(lines.join("")).toMatchFileSnapshot("slips.txt");
});

test("Node's server takes requests with a length and with chunks, and its answers are read", async () => {
  const server = createServer(async (incoming, outgoing) => {
    const body = await buffer(incoming);
    if (incoming.url === "/chunks") outgoing.write("> ");
    outgoing.end(body);
  }).listen(0, "127.0.0.1");
  onTestFinished(() => server.close());
  await once(server, "listening");
  const exchange = async (target, content) => {
    const socket = connect(server.address().port, "127.0.0.1");
    const headers = [
      ["Host", "localhost"],
      ["Connection", "close"],
    ];
    socket.write(request.format({ method: "POST", target, headers, ...content }));
    return response.parse(await buffer(socket));
  };
  expect(await exchange("/", { chunks: [join("a".repeat(20)), join("\r\n")] })).toMatchObject({
    status: 200,
    body: join("a".repeat(20), "\r\n"),
  });
  expect(await exchange("/chunks", { body: join("\xff\0") })).toMatchObject({
    reason: "OK",
    chunks: [join("> "), join("\xff\0")],
  });
});
