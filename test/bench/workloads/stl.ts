import { Parser } from "binary-parser";
import { STLLoader } from "three/addons/loaders/STLLoader.js";
import * as bin from "typed-binary";
import { shipped } from "../built.ts";
import { seeded } from "../measure.ts";
import type { Workload } from "./workload.ts";

const pointAt = (view: DataView, pos: number) => [
  view.getFloat32(pos, true),
  view.getFloat32(pos + 4, true),
  view.getFloat32(pos + 8, true),
];

function parseByHand(bytes: Uint8Array) {
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  const triangles = new Array(view.getUint32(80, true));
  for (let index = 0, pos = 84; index < triangles.length; index++, pos += 50) {
    const vertices = [pointAt(view, pos + 12), pointAt(view, pos + 24), pointAt(view, pos + 36)];
    triangles[index] = { normal: pointAt(view, pos), vertices, attribute: view.getUint16(pos + 48, true) };
  }
  return { header: bytes.subarray(0, 80), triangles };
}

function put(view: DataView, pos: number, point: number[]) {
  view.setFloat32(pos, point[0], true);
  view.setFloat32(pos + 4, point[1], true);
  view.setFloat32(pos + 8, point[2], true);
}

function formatByHand({ header, triangles }) {
  const bytes = new Uint8Array(84 + 50 * triangles.length);
  const view = new DataView(bytes.buffer);
  bytes.set(header);
  view.setUint32(80, triangles.length, true);
  for (let index = 0, pos = 84; index < triangles.length; index++, pos += 50) {
    const { normal, vertices, attribute } = triangles[index];
    put(view, pos, normal);
    put(view, pos + 12, vertices[0]);
    put(view, pos + 24, vertices[1]);
    put(view, pos + 36, vertices[2]);
    view.setUint16(pos + 48, attribute, true);
  }
  return bytes;
}

export async function binaryStl(scale: number): Promise<Workload> {
  const { parseBinaryStl, formatBinaryStl } = await shipped("stl");
  const random = seeded(2);
  const point = () => [0, 1, 2].map(() => Math.fround(random.next() * 200 - 100));
  const triangles = Array.from({ length: 60_000 * scale }, () => ({
    normal: point(),
    vertices: [point(), point(), point()],
    attribute: random.int(65_536),
  }));
  const value = { header: Uint8Array.from({ length: 80 }, () => random.int(256)), triangles };

  const floats = { type: "floatle", length: 3 };
  const vertex = new Parser().array("point", floats);
  const facet = new Parser()
    .array("normal", floats)
    .array("vertices", { type: vertex, length: 3 })
    .uint16le("attribute");
  const binaryParser = new Parser()
    .buffer("header", { length: 80 })
    .uint32le("count")
    .array("triangles", { type: facet, length: "count" });
  const triple = bin.arrayOf(bin.f32, 3);
  const typedBinary = bin.object({
    header: bin.u8Array(80),
    triangles: bin.dynamicArrayOf(
      bin.object({ normal: triple, vertices: bin.arrayOf(triple, 3), attribute: bin.u16 }),
    ),
  });
  const writeTyped = (mesh) => {
    const buffer = new ArrayBuffer(84 + 50 * mesh.triangles.length);
    typedBinary.write(new bin.BufferWriter(buffer), mesh);
    return new Uint8Array(buffer);
  };
  return {
    value,
    input: formatBinaryStl(value),
    parse: {
      fmtc: parseBinaryStl,
      "hand-written": parseByHand,
      "binary-parser": (bytes) => binaryParser.parse(bytes),
      "typed-binary": (bytes) => typedBinary.read(new bin.BufferReader(bytes.buffer)),
    },
    format: { fmtc: formatBinaryStl, "hand-written": formatByHand, "typed-binary": writeTyped },
    normalize: {
      "binary-parser": ({ header, triangles }) => ({
        header,
        triangles: triangles.map((triangle) => ({
          ...triangle,
          vertices: triangle.vertices.map(({ point }) => point),
        })),
      }),
    },
    rival: { parse: "binary-parser", format: "typed-binary" },
    goals: {
      parse: [
        ["best peer", 1.5],
        ["hand-written", 0.9],
      ],
      format: [
        ["best peer", 4],
        ["hand-written", 0.5],
      ],
    },
  };
}

export async function mesh(scale: number): Promise<Workload> {
  const { parseMesh, formatMesh } = await shipped("stl");
  const random = seeded(2);
  const count = 200_000 * scale;
  const floats = (length: number) => Float32Array.from({ length }, () => random.next() * 200 - 100);
  const [header, attributes] = [new Uint8Array(80), new Uint16Array(count)];
  const value = { header, normals: floats(3 * count), positions: floats(9 * count), attributes };
  const input = new Uint8Array(formatMesh(value));
  return {
    value,
    input,
    parse: { fmtc: parseMesh, "three.js": (bytes) => new STLLoader().parse(bytes.buffer) },
    format: { fmtc: formatMesh, "memory copy": () => input.slice() },
    normalize: {
      // It repeats each normal for the three vertices.
      "three.js": ({ attributes: { normal, position } }) => ({
        ...value,
        normals: normal.array.filter((_, index) => index % 9 < 3),
        positions: position.array,
      }),
    },
    rival: { parse: "three.js" },
    goals: { parse: [["three.js", 1]], format: [["memory copy", 0.3]] },
  };
}
