// Reads the lists that packed_numbers.cpp writes.

/** @param {string} text */
async function unpack(text) {
  const bytes = Uint8Array.from(atob(text), (letter) => letter.charCodeAt(0));
  const stream = new Blob([bytes]).stream().pipeThrough(new DecompressionStream("deflate"));
  const planes = new Uint8Array(await new Response(stream).arrayBuffer());
  const count = planes.length / 4;
  const numbers = new Uint32Array(count);
  for (let entry = 0, before = 0; entry < count; ++entry) {
    const folded = planes[entry] | planes[count + entry] << 8 | planes[2 * count + entry] << 16 | planes[3 * count + entry] << 24;
    before = numbers[entry] = before + (folded >>> 1 ^ -(folded & 1));
  }
  return numbers;
}

/** @param {Coded} coded */
async function decode({ isLogarithmic, low, high, lastCode, codes }) {
  const first = isLogarithmic ? 2 : 1;
  return Float64Array.from(await unpack(codes), (code) => {
    if (code < first) return code === 0 ? NaN : 0;
    return valueAt({ label: "", isLogarithmic, low, high }, (code - first) / (lastCode - first));
  });
}

/** A decoded value, with only the digits that its code holds.
 * @param {number} value @param {Coded} coded */
function knownDigits(value, { isLogarithmic, low, high, lastCode }) {
  const error = (isLogarithmic ? Math.abs(value) * Math.log(high / low) : high - low) / lastCode;
  return roundedTo(value, error);
}

/** @param {number} value @param {number} error */
function roundedTo(value, error) {
  if (Math.abs(value) <= error) return "0";
  const digits = Math.floor(Math.log10(Math.abs(value))) - Math.ceil(Math.log10(error)) + 1;
  return numberText(Number(value.toPrecision(Math.max(1, Math.min(digits, 12)))));
}

/** @param {number} value */
function numberText(value) {
  const short = Number(value.toPrecision(12));
  const isPlain = short === 0 || (Math.abs(short) >= 1e-3 && Math.abs(short) < 1e5);
  return isPlain ? String(short) : short.toExponential().replace("e+", "e");
}
