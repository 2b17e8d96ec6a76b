// Brings a page to life: the values under the pointer, and the viewer of a run.

/** @type {Viewer | null} */
let viewer = null;

/** No text hides it.
 * @param {MouseEvent} event @param {string} text */
function showTip({ clientX, clientY }, text) {
  const tip = /** @type {HTMLElement} */ (document.getElementById("tip"));
  tip.textContent = text;
  tip.hidden = text === "";
  tip.style.left = `${Math.min(clientX + 14, document.documentElement.clientWidth - tip.offsetWidth)}px`;
  tip.style.top = `${Math.min(clientY + 14, innerHeight - tip.offsetHeight)}px`;
}

/** The point of a chart that lies nearest to a place, if any is near.
 * @param {ChartData} chart @param {number} x @param {number} y */
function describeNearest(chart, x, y) {
  const [left, top, width, height] = chart.frame;
  const view = { x: chart.x, y: chart.y, left, top, width, height };
  let [text, least] = ["", 30];
  for (const { label, points } of chart.curves) {
    const numbers = points.split(" ").map(Number);
    for (let first = 0; first + 1 < numbers.length; first += 2) {
      const distance = Math.hypot(pixelOfX(view, numbers[first]) - x, pixelOfY(view, numbers[first + 1]) - y);
      if (distance <= least) {
        least = distance;
        text = `${label}\n${chart.y.label} = ${numberText(numbers[first + 1])}\n${chart.x.label} = ${numberText(numbers[first])}`.trim();
      }
    }
  }
  return text;
}

async function startPage() {
  for (const script of document.querySelectorAll("figure > script")) {
    /** @type {ChartData} */
    const chart = JSON.parse(script.textContent ?? "");
    const svg = /** @type {SVGSVGElement} */ (script.parentElement?.querySelector("svg"));
    svg.onpointermove = (event) => {
      const { x, y } = new DOMPoint(event.clientX, event.clientY).matrixTransform(svg.getScreenCTM()?.inverse());
      showTip(event, describeNearest(chart, x, y));
    };
    svg.onpointerleave = (event) => showTip(event, "");
  }
  const script = document.querySelector("#viewer + script");
  // A browser that cannot inflate the frames still has the pictures of the last one.
  if (!script || !("DecompressionStream" in window)) return;
  /** @type {ViewerData} */
  const data = JSON.parse(script.textContent ?? "");
  const maps = await Promise.all(data.planes.map(async (plane) => new PixelMap(await cellsOf(plane))));
  inputAt("#viewer").hidden = false;
  document.body.classList.add("has-viewer");
  viewer = new Viewer(data, maps);
  await viewer.update();
}
