// A quantity on a plane, in colours.

const GREYS = 2;
const CONTOURS = 20;

/** Finding the cell of each pixel takes longest, and frames share it. */
class PixelMap {
  /** @param {Cells} cells */
  constructor(cells) {
    this.cells = cells;
    this.key = "";
    this.columns = this.rows = 0;
    this.pixels = new Int32Array(0);
  }

  /** @param {View} view */
  of(view) {
    const key = JSON.stringify([view, devicePixelRatio]);
    if (key !== this.key) {
      this.key = key;
      this.columns = Math.round(view.width * devicePixelRatio);
      this.rows = Math.round(view.height * devicePixelRatio);
      this.pixels = this.cells.ofPixels(view, this.columns, this.rows);
    }
    return this;
  }
}

/** As the four bytes of a pixel.
 * @param {number[][]} palette */
const coloursOf = (palette) => new Uint32Array(Uint8Array.from(palette.flat()).buffer);

/** Colour 0 is transparent, and stands for no value.
 * @param {Float64Array} values @param {Scale} scale @param {Uint32Array} colours */
function colourCells(values, scale, colours) {
  return Uint32Array.from(values, (value) => colours[Math.floor(1.5 + 254 * Math.max(0, Math.min(shareOf(scale, value), 1))) || 0]);
}

/** From white to black, and dark already for weak waves. */
function schlierenColours() {
  return coloursOf(Array.from({ length: 256 }, (_, shade) => [...Array(3).fill(255 * Math.exp(-15 * (shade - 1) / 254)), shade > 0 ? 255 : 0]));
}

/** Darkens the pixels where one cell meets another, unless both are too small to tell apart.
 * @param {PixelMap} map @param {Uint32Array} image */
function drawMesh({ pixels, columns }, image) {
  const areas = new Uint32Array(pixels.reduce((largest, cell) => Math.max(largest, cell), 0) + 1);
  for (const cell of pixels) ++areas[cell];
  pixels.forEach((cell, pixel) => {
    const isAtEdge = ((pixel + 1) % columns !== 0 && pixels[pixel + 1] !== cell) || (pixels[pixel + columns] ?? cell) !== cell;
    // Halfway to a grey that shows on both ends of a palette.
    if (isAtEdge && areas[cell] >= 6) image[pixel] = (image[pixel] >>> 1 & 0x7f7f7f) + 0xff303030;
  });
}

/** @param {CanvasRenderingContext2D} pen @param {View} view @param {Cells} cells @param {Float64Array} values @param {Scale} scale */
function drawContours(pen, view, cells, values, scale) {
  pen.beginPath();
  cells.forEachTriangle(values.map((value) => CONTOURS * shareOf(scale, value) - 0.5), (corners) => {
    const highest = Math.min(Math.max(corners[2], corners[5], corners[8]), CONTOURS - 0.5);
    for (let level = Math.max(Math.ceil(Math.min(corners[2], corners[5], corners[8])), 0); level < highest; ++level) {
      let isFirst = true;
      for (let from = 0, to = 6; from < 9; to = from, from += 3) {
        if (corners[from + 2] <= level === corners[to + 2] <= level) continue;
        const share = (level - corners[from + 2]) / (corners[to + 2] - corners[from + 2]);
        const x = pixelOfX(view, corners[from] + share * (corners[to] - corners[from]));
        const y = pixelOfY(view, corners[from + 1] + share * (corners[to + 1] - corners[from + 1]));
        if (isFirst) pen.moveTo(x, y); else pen.lineTo(x, y);
        isFirst = false;
      }
    }
  });
  pen.lineWidth = 0.8;
  pen.strokeStyle = "black";
  pen.stroke();
}

/** @param {CanvasRenderingContext2D} pen @param {View} view @param {Scale} scale @param {Uint32Array} colours */
function drawColourBar(pen, view, scale, colours) {
  const left = view.left + view.width + 16;
  const bytes = new Uint8Array(colours.buffer);
  for (let row = 0; row < view.height; ++row) {
    const shade = Math.floor(1 + 255 * (1 - (row + 0.5) / view.height));
    pen.fillStyle = `rgb(${bytes.subarray(4 * shade, 4 * shade + 3)})`;
    pen.fillRect(left, view.top + row, 16, 1.5);
  }
  drawUprightAxis(pen, { ...view, y: scale }, left + 16, 1);
}

/** @param {Float64Array} values @param {string} label @returns {Scale} */
function scaleOver(values, label) {
  const low = values.reduce((least, value) => value < least ? value : least, Infinity);
  const high = values.reduce((most, value) => value > most ? value : most, -Infinity);
  return { label, isLogarithmic: false, low, high: high > low ? high : low + 1 };
}

/** @param {ViewerData} data @param {PlaneData} plane @param {PixelMap} map @param {Layer} layer @param {Take} take
 * @param {Choices} choices @returns {Promise<Scene>} */
async function planeScene(data, plane, map, layer, take, choices) {
  const coded = /** @type {Coded} */ (take.values);
  const values = await decode(coded);
  const shown = choices.schlieren ? map.cells.steepness(values) : values;
  const scale = chosenScale(choices.schlieren ? scaleOver(shown, `|grad ${layer.name}|`) : take.scale, choices);
  const colours = choices.schlieren ? schlierenColours() : coloursOf(data.palettes[layer.palette]);
  const ofCells = colourCells(shown, scale, colours);
  const bed = layer.bed?.values;
  const heights = bed && await decode(bed);
  if (heights) {
    colourCells(heights, scaleOver(heights, ""), coloursOf(data.palettes[GREYS])).forEach((grey, cell) => { ofCells[cell] ||= grey; });
  }
  return {
    y: plane.y,

    draw(pen, view) {
      const { pixels, columns, rows } = map.of(view);
      const image = Uint32Array.from(pixels, (cell) => ofCells[cell] || 0xffffffff);
      if (choices.mesh) drawMesh(map, image);
      const corner = [view.left, view.top].map((place) => Math.round(place * devicePixelRatio));
      pen.putImageData(new ImageData(new Uint8ClampedArray(image.buffer), columns, rows), corner[0], corner[1]);
      withinFrame(pen, view, () => {
        if (choices.contours) drawContours(pen, view, map.cells, values, choices.schlieren ? take.scale : scale);
        if (!layer.ring) return;
        pen.beginPath();
        pen.arc(pixelOfX(view, layer.ring[plane.axes[0]]), pixelOfY(view, layer.ring[plane.axes[1]]), 8, 0, 2 * Math.PI);
        pen.lineWidth = 2;
        pen.strokeStyle = "#e8402a";
        pen.stroke();
      });
      drawColourBar(pen, view, scale, colours);
    },

    describe(view, x, y) {
      const { pixels, columns, rows } = map.of(view);
      const [across, down] = [(x - view.left) / view.width, (y - view.top) / view.height];
      const cell = pixels[Math.floor(down * rows) * columns + Math.floor(across * columns)];
      if (!(cell >= 0)) return "";
      /** @param {Scale} axis @param {number} share @param {number} length */
      const place = (axis, share, length) => `${axis.label} = ${roundedTo(valueAt(axis, share), (axis.high - axis.low) / length / 3)}`;
      const lines = Number.isNaN(values[cell]) ? [] : [`${take.scale.label} = ${knownDigits(values[cell], coded)}`];
      if (bed && heights) lines.push(`bed = ${knownDigits(heights[cell], bed)}`);
      return [...lines, `${place(view.x, across, view.width)}, ${place(view.y, 1 - down, view.height)}`].join("\n");
    },
  };
}
