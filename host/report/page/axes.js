// Scales, and the axes around a view.

const INK = "#222";

/** From 0 at its low end to 1 at its high one.
 * @param {Scale} scale @param {number} value */
function shareOf({ isLogarithmic, low, high }, value) {
  if (isLogarithmic) return (Math.log(Math.max(value, 1e-320)) - Math.log(low)) / (Math.log(high) - Math.log(low));
  return (value - low) / (high - low);
}

/** @param {Scale} scale @param {number} share */
function valueAt({ isLogarithmic, low, high }, share) {
  return isLogarithmic ? low ** (1 - share) * high ** share : low * (1 - share) + high * share;
}

/** @param {View} view @param {number} x */
const pixelOfX = (view, x) => view.left + view.width * shareOf(view.x, x);
/** @param {View} view @param {number} y */
const pixelOfY = (view, y) => view.top + view.height * (1 - shareOf(view.y, y));

/** About so many round values.
 * @param {Scale} scale @param {number} count @returns {number[]} */
function ticksOf(scale, count) {
  const [low, high] = scale.isLogarithmic ? [Math.log10(scale.low), Math.log10(scale.high)] : [scale.low, scale.high];
  if (scale.isLogarithmic && high - low < 1.5) return ticksOf({ ...scale, isLogarithmic: false }, count);
  const wanted = Math.max((high - low) / Math.max(count, 2), scale.isLogarithmic ? 1 : 0);
  const power = 10 ** Math.floor(Math.log10(wanted));
  const spacing = power * ([1, 2, 5].find((digit) => digit * power >= 0.8 * wanted) ?? 10);
  const first = Math.ceil(low / spacing - 1e-6);
  const length = Math.min(Math.floor(high / spacing + 1e-6) - first + 1, 50);
  return Array.from({ length }, (_, step) => scale.isLogarithmic ? 10 ** ((first + step) * spacing) : (first + step) * spacing);
}

/** The case's own scale, as the reader's choices change it. A logarithm shows up to six decades unless told otherwise.
 * @param {Scale} own @param {Choices} choices @returns {Scale} */
function chosenScale(own, { logarithmic, low, high }) {
  const top = Number.isFinite(high) ? high : own.high;
  const isLogarithmic = logarithmic && top > 0;
  const bottom = Number.isFinite(low) && (low > 0 || !isLogarithmic) ? low : isLogarithmic ? Math.max(own.low, 1e-6 * top) : own.low;
  return bottom < top ? { label: own.label, isLogarithmic, low: bottom, high: top } : own;
}

/** @param {CanvasRenderingContext2D} pen @param {string} text @param {number} x @param {number} y */
function writeUpright(pen, text, x, y) {
  pen.save();
  pen.translate(x, y);
  pen.rotate(-Math.PI / 2);
  pen.textAlign = "center";
  pen.fillText(text, 0, 0);
  pen.restore();
}

/** Ticks, their values and a label, beside a vertical edge. `side` is -1 for its left.
 * @param {CanvasRenderingContext2D} pen @param {View} view @param {number} edge @param {number} side */
function drawUprightAxis(pen, view, edge, side) {
  pen.fillStyle = INK;
  pen.textAlign = side < 0 ? "right" : "left";
  let widest = 0;
  for (const tick of ticksOf(view.y, view.height / 60)) {
    pen.fillRect(edge, pixelOfY(view, tick) - 0.5, 5 * side, 1);
    pen.fillText(numberText(tick), edge + 8 * side, pixelOfY(view, tick));
    widest = Math.max(widest, pen.measureText(numberText(tick)).width);
  }
  writeUpright(pen, view.y.label, edge + side * Math.min(widest + 22, 68), view.top + view.height / 2);
}

/** @param {CanvasRenderingContext2D} pen @param {View} view @param {string} title */
function drawAxes(pen, view, title) {
  const bottom = view.top + view.height;
  drawUprightAxis(pen, view, view.left, -1);
  pen.textAlign = "center";
  for (const tick of ticksOf(view.x, view.width / 110)) {
    pen.fillRect(pixelOfX(view, tick) - 0.5, bottom, 1, 5);
    pen.fillText(numberText(tick), pixelOfX(view, tick), bottom + 15);
  }
  pen.fillText(view.x.label, view.left + view.width / 2, bottom + 35);
  pen.textAlign = "left";
  pen.font = "15px sans-serif";
  pen.fillText(title, view.left, view.top - 14);
  pen.strokeStyle = INK;
  pen.lineWidth = 1;
  pen.strokeRect(view.left - 0.5, view.top - 0.5, view.width + 1, view.height + 1);
}

/** @param {CanvasRenderingContext2D} pen @param {View} view @param {() => void} draw */
function withinFrame(pen, view, draw) {
  pen.save();
  pen.beginPath();
  pen.rect(view.left, view.top, view.width, view.height);
  pen.clip();
  draw();
  pen.restore();
}
