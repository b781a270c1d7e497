export const day = {
  to: (days) => new Date(days * 86_400_000),
  from(date) {
    if (date.getTime() % 86_400_000 !== 0) throw new Error("not a whole day");
    return date.getTime() / 86_400_000;
  },
};

export const words = {
  to(text) {
    if (text === "") throw new Error("no words");
    return text.split(" ");
  },
  from: (list) => list.join(" "),
};

export const parity = (bytes) => bytes.reduce((all, byte) => all ^ byte, 0);
