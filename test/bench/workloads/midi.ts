import { parseMidi as parseWithPeer, writeMidi } from "midi-file";
import { shipped } from "../built.ts";
import { seeded } from "../measure.ts";
import type { Workload } from "./workload.ts";

export async function midi(scale: number): Promise<Workload> {
  const { parseMidi, formatMidi } = await shipped("midi");
  const random = seeded(12);
  const event = (channel: number) => {
    const [delta, kind] = [random.int(4) * 60, random.int(10)];
    if (kind === 0)
      return { delta, type: "controlChange", channel, controller: random.int(120), value: random.int(128) };
    if (kind === 1) return { delta, type: "pitchBend", channel, value: random.int(16_384) - 8192 };
    return {
      delta,
      type: kind < 6 ? "noteOn" : "noteOff",
      channel,
      note: random.int(128),
      velocity: 1 + random.int(127),
    };
  };
  const tracks = Array.from({ length: 8 }, (_, channel) => ({
    events: [
      { delta: 0, type: "trackName", text: random.word() },
      ...Array.from({ length: 10_000 * scale }, () => event(channel)),
      { delta: 0, type: "endOfTrack" },
    ],
  }));
  const value = { format: 1, division: { ticksPerBeat: 480 }, tracks };
  const input = formatMidi(value);
  return {
    value,
    input,
    parse: { fmtc: parseMidi, "midi-file": (bytes) => parseWithPeer(bytes) },
    format: {
      fmtc: formatMidi,
      "midi-file": (file) => Uint8Array.from(writeMidi(file, { running: true })),
      "fmtc's parse": () => parseMidi(input) && input,
    },
    prepare: { "midi-file": () => parseWithPeer(input) },
    normalize: { "midi-file": (file) => parseMidi(Uint8Array.from(writeMidi(file))) },
    rival: { parse: "midi-file" },
    goals: { parse: [["midi-file", 1]], format: [["fmtc's parse", 0.5]] },
  };
}
