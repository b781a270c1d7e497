import { parseMidi } from "midi-file";
import { describe, expect, test } from "vitest";
import { midi } from "../../grammars/formats/midi.fmt";
import { hex, join, u32be, u32le } from "./bytes.ts";
import { corpus, filesIn, formatError, parseError } from "./text-files.ts";

const latin1 = (text) => Buffer.from(text).toString("latin1");
const textual =
  (type) =>
  ({ text }) => ({ type, text: latin1(text) });
const binary =
  (type) =>
  ({ data }) => ({ type, data });

/** An event as midi-file has it, without its time and channel. */
const asTheirs = {
  noteOn: ({ note, velocity }) => ({ type: velocity ? "noteOn" : "noteOff", noteNumber: note, velocity }),
  noteOff: ({ note, velocity }) => ({ noteNumber: note, velocity }),
  keyPressure: ({ note, pressure }) => ({ type: "noteAftertouch", noteNumber: note, amount: pressure }),
  controlChange: ({ controller, value }) => ({ type: "controller", controllerType: controller, value }),
  programChange: ({ program }) => ({ programNumber: program }),
  channelPressure: ({ pressure }) => ({ type: "channelAftertouch", amount: pressure }),
  pitchBend: ({ value }) => ({ value }),
  text: textual("text"),
  copyright: textual("copyrightNotice"),
  trackName: textual("trackName"),
  instrumentName: textual("instrumentName"),
  lyric: textual("lyrics"),
  marker: textual("marker"),
  cuePoint: textual("cuePoint"),
  sysex: binary("sysEx"),
  escape: binary("endSysEx"),
  sequencerSpecific: binary("sequencerSpecific"),
  sequenceNumber: ({ number }) => ({ number }),
  channelPrefix: ({ prefix }) => ({ channel: prefix }),
  port: ({ port }) => ({ type: "portPrefix", port }),
  endOfTrack: () => ({}),
  tempo: ({ microsecondsPerBeat }) => ({ type: "setTempo", microsecondsPerBeat }),
  smpteOffset: (time) => ({
    frameRate: time.framesPerSecond,
    hour: time.hours,
    min: time.minutes,
    sec: time.seconds,
    frame: time.frames,
    subFrame: time.subframes,
  }),
  timeSignature: ({ numerator, denominator, clocksPerClick, thirtySecondsPerBeat }) => ({
    numerator,
    denominator,
    metronome: clocksPerClick,
    thirtyseconds: thirtySecondsPerBeat,
  }),
  keySignature: ({ sharps, minor }) => ({ key: sharps, scale: Number(minor) }),
  otherMeta: ({ code, data }) => ({ type: "unknownMeta", metatypeByte: code, data }),
};

function expectOracleToRead(bytes, value) {
  const { header, tracks } = parseMidi(new Uint8Array(bytes));
  expect(header).toEqual({ format: value.format, numTracks: value.tracks.length, ...value.division });
  const translated = (event) => ({
    deltaTime: event.delta,
    type: event.type,
    channel: event.channel,
    ...asTheirs[event.type](event),
  });
  const bare = ({ meta: _meta, running: _running, byte9: _byte9, ...event }) => event;
  expect(tracks.map((events) => events.map(bare))).toEqual(
    value.tracks.map(({ events }) => events.map(translated)),
  );
}

describe.runIf(corpus)("the corpus", () => {
  test.each(filesIn("midi/valid"))("$name", ({ bytes }) => {
    const value = midi.parse(bytes);
    expect(midi.parse(midi.format(value))).toEqual(value);
    // midi-file does not skip unknown chunks.
    if (!value.tracks.some(({ chunksBefore }) => chunksBefore)) expectOracleToRead(bytes, value);
    const tracks = value.tracks.map(({ events }) => ({ events }));
    expectOracleToRead(midi.format({ ...value, tracks }), value);
  });

  test.each(filesIn("midi/invalid"))("$name is refused", ({ bytes }) => {
    expect(parseError(midi, bytes).message).toMatch(/no MIDI file|cut short|cannot stand in a file/);
  });
});

const chunk = (name, digits) => join(name, u32be(hex(digits).length), hex(digits));
const header = chunk("MThd", "0001 0001 0060");
const file = (digits) => join(header, chunk("MTrk", digits));

test("every kind of event is read as midi-file reads it, and written again", () => {
  const bytes =
    file(`00 903c40  01 3c00  8100 813c40  00 a23c10  00 b30764  00 c405  00 06  00 d520  00 e60000  00 7f7f
    00 f00243f7  00 f701f8  00 ff00020102  00 ff0102c3a9  00 ff0501e9  00 ff200103  00 ff210102  00 ff510307a120
    00 ff54056102030405  00 ff580406031808  00 ff5902fd01  00 ff7f0100  00 ff600101  ffffff7f ff2f00`);
  const value = midi.parse(bytes);
  expectOracleToRead(bytes, value);
  expect(value.tracks[0].events.flatMap(({ text }) => text ?? [])).toEqual(["é", hex("e9")]);
  expect(midi.format(value)).toEqual(bytes);
});

test.each(["ff0100", "f001f7"])("running status is read across %s, and not written", (event) => {
  const value = midi.parse(file(`00 903c40  00 ${event}  00 3e40  00 4040`));
  expect(midi.format(value)).toEqual(file(`00 903c40  00 ${event}  00 903e40  00 4040`));
});

test("numbers that are longer than needed are read", () => {
  const [{ events }] = midi.parse(file("80808001 ff518003 07a120")).tracks;
  expect(events).toEqual([{ delta: 1, type: "tempo", microsecondsPerBeat: 500_000 }]);
});

test("a meta event of the wrong size is kept as it is", () => {
  const value = midi.parse(file("00 ff510107"));
  expect(value.tracks[0].events).toEqual([{ delta: 0, type: "otherMeta", code: 0x51, data: hex("07") }]);
  expect(midi.format(value)).toEqual(file("00 ff510107"));
});

test("unknown chunks keep their places", () => {
  const bytes = join(header, chunk("Junk", "01"), chunk("MTrk", ""), chunk("XFIH", "02"));
  const value = midi.parse(bytes);
  expect(value.tracks).toEqual([{ chunksBefore: [{ name: "Junk", data: hex("01") }], events: [] }]);
  expect(value.chunksAfter).toEqual([{ name: "XFIH", data: hex("02") }]);
  expect(midi.format(value)).toEqual(bytes);
});

test("a longer header and padding at the end are skipped", () => {
  const bytes = join(chunk("MThd", "0001 0001 0060 ffff"), chunk("MTrk", ""), "\x1a\0");
  expect(midi.format(midi.parse(bytes))).toEqual(file(""));
});

test.each(["00", "0000", "000000", "00903c40", "ffff"])("%s after endOfTrack is no event", (junk) => {
  const bytes = file(`00 ff2f00 ${junk}`);
  expect(midi.parse(bytes).tracks).toEqual([
    { events: [{ delta: 0, type: "endOfTrack" }], trailer: hex(junk) },
  ]);
  expect(midi.format(midi.parse(bytes))).toEqual(bytes);
});

test.each(["*", "\xff".repeat(6), "\0\0junk", "XFIH\0\0\0\x09a"])(
  "%j after the last track is kept",
  (junk) => {
    const bytes = join(file(""), junk);
    expect(midi.parse(bytes).trailer).toEqual(join(junk));
    expect(midi.format(midi.parse(bytes))).toEqual(bytes);
  },
);

test("a file inside RIFF is read, and updated in its place", () => {
  const riff = (name, ...data) =>
    join(name, u32le(join(...data).length), ...data, "\0".repeat(join(...data).length % 2));
  const wrapped = (inner) =>
    riff("RIFF", "RMID", riff("vers", "a"), riff("data", inner), riff("LIST", "INFO"));
  const [before, after] = [file("00 ff2f00"), file("00 c405 00 ff2f00")];
  expect(midi.parse(wrapped(before))).toEqual(midi.parse(before));
  expect(midi.update(wrapped(before), midi.parse(after))).toEqual(wrapped(after));
  expect(midi.update(wrapped(after), midi.parse(before))).toEqual(wrapped(before));
  expect(parseError(midi, wrapped(file("00 3c40"))).message).toContain("where a status byte must");
});

test.each([
  ["ff200110", "prefix"],
  ["ff59020800", "sharps"],
  ["ff54051800000000", "hours"],
  ["ff54050000001800", "frames"],
  ["ff8000", "code"],
])("%s is read, but its %s is not written", (event, field) => {
  expect(formatError(midi, midi.parse(file(`00 ${event}`))).path).toEqual(["tracks", 0, "events", 0, field]);
});

test("what the specification forbids of a whole file is not written", () => {
  const value = midi.parse(file("00 ff2f00"));
  const [{ events }] = value.tracks;
  const message = (change) => formatError(midi, { ...value, ...change }).message;
  expect(message({ format: 0, tracks: [{ events }, { events }] })).toContain("exactly one track");
  expect(message({ tracks: [{ events: [...events, ...events] }] })).toContain("follow endOfTrack");
  expect(message({ division: { ticksPerBeat: 0 } })).toContain("ticksPerBeat");
});

test.each([
  ["no MIDI file", join("RIFF")],
  ["a data byte stands where a status byte must", file("00 3c40")],
  ["expected a byte from 0 to 127 in tracks[0].events[0].velocity, found 0x90", file("00 903c90")],
  ["cannot stand in a file (in tracks[0].events[0])", file("00 f100")],
  ["cut short", file("00 ff2f00").subarray(0, -1)],
  ["tracks[0]", header],
  ["more tracks than the header says", join(file(""), chunk("MTrk", ""))],
  ["fewer tracks than the header says", header],
  ["fewer tracks than the header says", join(chunk("MThd", "0001 0002 0060"), chunk("MTrk", "00 ff2f00"))],
])("a bad file is refused: %s", (message, bytes) => {
  expect(parseError(midi, bytes).message).toContain(message);
});

test.each([
  ["channel", 16],
  ["note", 128],
  ["delta", 2 ** 28],
  ["type", "noteUp"],
])("%s cannot be %s", (field, wrong) => {
  const event = { delta: 0, type: "noteOn", channel: 0, note: 60, velocity: 64, [field]: wrong };
  const value = { format: 0, division: { ticksPerBeat: 96 }, tracks: [{ events: [event] }] };
  expect(formatError(midi, value).path).toEqual(["tracks", 0, "events", 0, field]);
});
