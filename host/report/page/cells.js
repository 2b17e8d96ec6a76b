// The cells of a plane: boxes between lines, or polygons.

/** The interval of rising edges that holds a place, or -1.
 * @param {Float64Array} edges @param {number} place */
function intervalOf(edges, place) {
  let [low, high] = [0, edges.length - 1];
  if (!(place >= edges[low] && place <= edges[high])) return -1;
  while (high - low > 1) {
    const middle = (low + high) >> 1;
    if (place < edges[middle]) high = middle; else low = middle;
  }
  return low;
}

/** @implements {Cells} */
class Grid {
  /** @param {Float64Array} x @param {Float64Array} y @param {Uint32Array} cells */
  constructor(x, y, cells) {
    this.x = x;
    this.y = y;
    this.cells = Int32Array.from(cells, (number) => number - 1);
    this.columns = x.length - 1;
    this.rows = y.length - 1;
    this.centreX = x.slice(1).map((edge, column) => (edge + x[column]) / 2);
    this.centreY = y.slice(1).map((edge, row) => (edge + y[row]) / 2);
  }

  /** @param {View} view @param {number} columns @param {number} rows */
  ofPixels(view, columns, rows) {
    const across = Int32Array.from({ length: columns }, (_, pixel) => intervalOf(this.x, valueAt(view.x, (pixel + 0.5) / columns)));
    const pixels = new Int32Array(columns * rows).fill(-1);
    for (let line = 0; line < rows; ++line) {
      const row = intervalOf(this.y, valueAt(view.y, 1 - (line + 0.5) / rows));
      for (let pixel = 0; pixel < columns && row >= 0; ++pixel) {
        if (across[pixel] >= 0) pixels[line * columns + pixel] = this.cells[row * this.columns + across[pixel]];
      }
    }
    return pixels;
  }

  /** Between the centres.
   * @param {Float64Array} values @param {TriangleVisitor} visit */
  forEachTriangle(values, visit) {
    const corners = new Float64Array(9);
    /** @param {number} corner @param {number} column @param {number} row */
    const put = (corner, column, row) => {
      corners[3 * corner] = this.centreX[column];
      corners[3 * corner + 1] = this.centreY[row];
      corners[3 * corner + 2] = values[this.cells[row * this.columns + column]];
    };
    for (let row = 0; row + 1 < this.rows; ++row) {
      for (let column = 0; column + 1 < this.columns; ++column) {
        put(0, column, row);
        put(1, column + 1, row + 1);
        put(2, column + 1, row);
        visit(corners);
        put(2, column, row + 1);
        visit(corners);
      }
    }
  }

  /** @param {Float64Array} values */
  steepness(values) {
    const sizes = new Float64Array(values.length);
    /** @param {Float64Array} centres @param {number} place @param {number} box @param {number} stride */
    const slope = (centres, place, box, stride) => {
      const before = place > 0 && this.cells[box - stride] >= 0 ? 1 : 0;
      const after = place + 1 < centres.length && this.cells[box + stride] >= 0 ? 1 : 0;
      const rise = values[this.cells[box + after * stride]] - values[this.cells[box - before * stride]];
      return rise / (centres[place + after] - centres[place - before]) || 0;
    };
    this.cells.forEach((cell, box) => {
      const size = Math.hypot(slope(this.centreX, box % this.columns, box, 1), slope(this.centreY, Math.floor(box / this.columns), box, this.columns));
      if (cell >= 0) sizes[cell] = Math.max(sizes[cell], size);
    });
    return sizes;
  }
}

/** @implements {Cells} */
class Polygons {
  /** @param {Float64Array} x @param {Float64Array} y @param {Uint32Array} corners @param {Uint32Array} ends */
  constructor(x, y, corners, ends) {
    this.x = x;
    this.y = y;
    this.corners = corners;
    this.ends = ends;
  }

  /** @param {number} cell @param {(from: number, to: number) => void} visit */
  forEachEdge(cell, visit) {
    const end = this.ends[cell];
    for (let corner = cell > 0 ? this.ends[cell - 1] : 0, before = end - 1; corner < end; before = corner++) {
      visit(this.corners[before], this.corners[corner]);
    }
  }

  /** A pixel belongs to the polygon whose edges its row crosses an odd number of times before its centre.
   * @param {View} view @param {number} columns @param {number} rows */
  ofPixels(view, columns, rows) {
    const x = this.x.map((place) => columns * shareOf(view.x, place) - 0.5);
    const y = this.y.map((place) => rows * (1 - shareOf(view.y, place)) - 0.5);
    const pixels = new Int32Array(columns * rows).fill(-1);
    for (let cell = 0; cell < this.ends.length; ++cell) {
      let [top, bottom] = [Infinity, -Infinity];
      this.forEachEdge(cell, (from) => { top = Math.min(top, y[from]); bottom = Math.max(bottom, y[from]); });
      for (let row = Math.max(Math.ceil(top), 0); row < Math.min(bottom, rows); ++row) {
        /** @type {number[]} */
        const crossings = [];
        this.forEachEdge(cell, (from, to) => {
          // Both cells of an edge must find the same place.
          const upper = y[from] < y[to] ? from : to, lower = from + to - upper;
          const place = x[upper] + (row - y[upper]) / (y[lower] - y[upper]) * (x[lower] - x[upper]);
          if (y[upper] <= row && row < y[lower]) crossings.push(Math.max(0, Math.min(Math.ceil(place), columns)));
        });
        crossings.sort((one, other) => one - other);
        for (let pair = 0; pair < crossings.length; pair += 2) {
          pixels.fill(cell, row * columns + crossings[pair], row * columns + crossings[pair + 1]);
        }
      }
    }
    return pixels;
  }

  /** The mean of the cells around each vertex.
   * @param {Float64Array} values */
  atVertices(values) {
    const sums = new Float64Array(this.x.length);
    const counts = new Float64Array(this.x.length);
    values.forEach((value, cell) => Number.isNaN(value) || this.forEachEdge(cell, (from) => { sums[from] += value; ++counts[from]; }));
    return sums.map((sum, vertex) => sum / counts[vertex]);
  }

  /** @param {Float64Array} values @param {TriangleVisitor} visit */
  forEachTriangle(values, visit) {
    const nodal = this.atVertices(values);
    const corners = new Float64Array(9);
    /** @param {number} corner @param {number} vertex */
    const put = (corner, vertex) => {
      corners[3 * corner] = this.x[vertex];
      corners[3 * corner + 1] = this.y[vertex];
      corners[3 * corner + 2] = nodal[vertex];
    };
    this.ends.forEach((end, cell) => {
      const apex = this.corners[end - 1];
      this.forEachEdge(cell, (from, to) => {
        if (from === apex || to === apex || Number.isNaN(values[cell])) return;
        put(0, apex);
        put(1, from);
        put(2, to);
        visit(corners);
      });
    });
  }

  /** By Gauss's theorem.
   * @param {Float64Array} values */
  steepness(values) {
    const nodal = this.atVertices(values);
    const { x, y } = this;
    return values.map((own, cell) => {
      const origin = this.corners[this.ends[cell] - 1];
      let [alongX, alongY, area] = [0, 0, 0];
      this.forEachEdge(cell, (from, to) => {
        const rise = (nodal[from] + nodal[to]) / 2 - own;
        alongX += rise * (y[to] - y[from]);
        alongY -= rise * (x[to] - x[from]);
        area += ((x[from] + x[to]) / 2 - x[origin]) * (y[to] - y[from]);
      });
      return Math.hypot(alongX, alongY) / Math.abs(area) || 0;
    });
  }
}

/** @param {PlaneData} plane @returns {Promise<Cells>} */
async function cellsOf({ grid, polygons }) {
  if (grid) return new Grid(await decode(grid.x), await decode(grid.y), await unpack(grid.cells));
  const { x, y, corners, ends } = /** @type {NonNullable<PlaneData["polygons"]>} */ (polygons);
  return new Polygons(await decode(x), await decode(y), await unpack(corners), await unpack(ends));
}
