// A quantity along a line.

/** @param {CodedCurve | undefined} curve */
async function decodeCurve(curve) {
  return curve ? { x: await decode(curve.x), y: await decode(curve.y) } : { x: new Float64Array(0), y: new Float64Array(0) };
}

/** @param {CanvasRenderingContext2D} pen @param {View} view @param {{x: Float64Array, y: Float64Array}} curve */
function trace(pen, view, { x, y }) {
  /** A canvas drops a line that goes very far off it.
   * @param {number} pixel */
  const near = (pixel) => Math.max(-1e6, Math.min(pixel, 1e6));
  pen.beginPath();
  x.forEach((place, point) => pen.lineTo(near(pixelOfX(view, place)), near(pixelOfY(view, y[point]))));
}

/** @param {Float64Array} places @param {number} place */
function nearestOf(places, place) {
  return places.reduce((best, own, point) => Math.abs(own - place) < Math.abs(places[best] - place) ? point : best, 0);
}

/** @param {CanvasRenderingContext2D} pen @param {View} view @param {[string, string][]} entries */
function drawLegend(pen, view, entries) {
  pen.textAlign = "right";
  entries.reduceRight((right, [label, colour]) => {
    pen.fillStyle = colour;
    pen.fillText(label, right, view.top - 14);
    return right - pen.measureText(label).width - 20;
  }, view.left + view.width);
}

/** @param {Layer} layer @param {Take} take @param {Choices} choices @returns {Promise<Scene>} */
async function lineScene(layer, take, choices) {
  const [blue, orange] = ["#0072b2", "#d55e00"];
  const [profile, exact, bed] = await Promise.all([take.profile, take.exact, layer.bed?.profile].map(decodeCurve));
  const own = { ...take.scale, low: bed.y.reduce((least, height) => Math.min(least, height), take.scale.low) };
  const scale = chosenScale(own, choices);
  // A line that lay on the frame would not show.
  const low = Number.isFinite(choices.low) ? scale.low : valueAt(scale, -0.04);
  const high = Number.isFinite(choices.high) ? scale.high : valueAt(scale, 1.04);
  return {
    y: { ...scale, low, high },

    draw(pen, view) {
      pen.fillStyle = "#e4e4e4";
      for (const tick of ticksOf(view.x, view.width / 110)) pen.fillRect(pixelOfX(view, tick) - 0.5, view.top, 1, view.height);
      for (const tick of ticksOf(view.y, view.height / 60)) pen.fillRect(view.left, pixelOfY(view, tick) - 0.5, view.width, 1);
      withinFrame(pen, view, () => {
        trace(pen, view, bed);
        pen.fillStyle = "#ccc";
        pen.fill();
        pen.lineJoin = "round";
        pen.lineWidth = 2;
        pen.strokeStyle = pen.fillStyle = blue;
        trace(pen, view, profile);
        pen.stroke();
        for (let point = 0; point < profile.x.length && (choices.mesh || profile.x.length === 1); ++point) {
          pen.beginPath();
          pen.arc(pixelOfX(view, profile.x[point]), pixelOfY(view, profile.y[point]), 3, 0, 2 * Math.PI);
          pen.fill();
        }
        pen.setLineDash([7, 5]);
        pen.lineWidth = 1.5;
        pen.strokeStyle = orange;
        trace(pen, view, exact);
        pen.stroke();
      });
      if (exact.x.length > 0) drawLegend(pen, view, [["\u2014 computed", blue], ["- - exact", orange]]);
    },

    describe(view, x) {
      const place = valueAt(view.x, (x - view.left) / view.width);
      const point = nearestOf(profile.x, place);
      if (!take.profile || !take.exact) return "";
      const lines = [`${own.label} = ${knownDigits(profile.y[point], take.profile.y)}`];
      if (exact.x.length > 0) lines.push(`exact = ${knownDigits(exact.y[nearestOf(exact.x, profile.x[point])], take.exact.y)}`);
      return [...lines, `x = ${knownDigits(profile.x[point], take.profile.x)}`].join("\n");
    },
  };
}
