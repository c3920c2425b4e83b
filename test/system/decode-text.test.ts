import { expect, test } from "vitest";
import { toBytes } from "../../src/system/bytes.ts";
import { decodeSavedText } from "../../src/system/decode-text.ts";

const TEXT = "*.log\r\nrésumé 上 😀\nlast";
const utf16le = (text) => Buffer.from(text, "utf16le");
const utf32le = (text) => Buffer.from(Uint32Array.from(text, (char) => char.codePointAt(0)).buffer);

test.each([
  ["UTF-8", Buffer.from(TEXT)],
  ["UTF-8 with a mark", Buffer.from(`\ufeff${TEXT}`)],
  ["UTF-16LE with a mark", utf16le(`\ufeff${TEXT}`)],
  ["UTF-16BE with a mark", utf16le(`\ufeff${TEXT}`).swap16()],
  ["UTF-16LE", utf16le(TEXT)],
  ["UTF-16BE", utf16le(TEXT).swap16()],
  ["UTF-32LE with a mark", utf32le(`\ufeff${TEXT}`)],
  ["UTF-32BE with a mark", utf32le(`\ufeff${TEXT}`).swap32()],
])("reads %s", (_, raw) => {
  expect(decodeSavedText(raw)).toBe(toBytes(TEXT));
});

test("reads UTF-16 lines that PowerShell appended to a UTF-8 file", () => {
  const raw = Buffer.concat([Buffer.from("é\n"), utf16le("dist\r\n写真\r\n"), Buffer.from("end\n")]);
  expect(decodeSavedText(raw)).toBe(toBytes("é\ndist\r\n写真\r\nend\n"));
});

test("leaves bytes that are not UTF-8 alone", () => {
  expect(decodeSavedText(Buffer.from("d\xe9\n", "latin1"))).toBe("d\xe9\n");
  expect(decodeSavedText(Buffer.alloc(0))).toBe("");
});
