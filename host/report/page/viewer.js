// The large picture of a run, and its controls.

/** @param {string} selector */
const inputAt = (selector) => /** @type {HTMLInputElement} */ (document.querySelector(selector));

class Viewer {
  /** @param {ViewerData} data @param {PixelMap[]} maps */
  constructor(data, maps) {
    this.data = data;
    this.maps = maps;
    this.canvas = /** @type {HTMLCanvasElement} */ (document.querySelector("#viewer canvas"));
    this.slider = inputAt("#player input");
    /** The shares of both axes that show. */
    this.zoom = [0, 1, 0, 1];
    /** @type {{scene: Scene, view: View, title: string} | null} */
    this.shown = null;
    /** @type {number[] | null} */
    this.dragStart = null;
    this.requests = 0;
    this.timer = 0;
    this.offerChoices();
    this.listen();
  }

  get layer() { return this.data.layers[Number(inputAt("#layer").value)]; }
  get planeNumber() { return Number(inputAt("#plane").value); }

  offerChoices() {
    const { layers, planes, density } = this.data;
    inputAt("#layer").append(...layers.map((layer, number) => new Option(layer.name.replace("-", " "), String(number))));
    inputAt("#plane").append(...planes.map((plane, number) => new Option(plane.name, String(number))));
    inputAt("#plane").hidden = planes.length < 2;
    this.slider.value = this.slider.max = String(layers[0].takes.length - 1);
    const isOffered = { contours: planes.length > 0, mesh: !planes[0]?.isSampled, schlieren: planes.length > 0 && density !== "", "to-scale": planes.length > 0 };
    for (const [name, offered] of Object.entries(isOffered)) /** @type {HTMLElement} */ (inputAt(`#${name}`).parentElement).hidden = !offered;
    this.takeNewLayer();
    this.takeNewPlane();
  }

  takeNewLayer() {
    inputAt("#player").hidden = this.layer.takes.length < 2;
    inputAt("#logarithmic").checked = this.layer.takes[0].scale.isLogarithmic;
    inputAt("#low").value = inputAt("#high").value = "";
    inputAt("#schlieren").checked &&= this.layer.name === this.data.density;
  }

  takeNewPlane() {
    const plane = this.data.planes[this.planeNumber];
    const aspect = plane ? (plane.x.high - plane.x.low) / (plane.y.high - plane.y.low) : 1;
    inputAt("#to-scale").checked = aspect <= 12 && aspect >= 1 / 6;
    this.zoom = [0, 1, 0, 1];
  }

  listen() {
    /** @param {string} selector @param {string} event @param {() => void} act */
    const on = (selector, event, act) => inputAt(selector).addEventListener(event, () => { act(); this.update(); });
    on("#layer", "input", () => { this.pause(); this.takeNewLayer(); });
    on("#plane", "input", () => this.takeNewPlane());
    on("#player input", "input", () => this.pause());
    on("#player button", "click", () => this.timer ? this.pause() : this.play());
    on("#schlieren", "input", () => {
      inputAt("#layer").value = String(this.data.layers.findIndex((layer) => layer.name === this.data.density));
      this.takeNewLayer();
    });
    for (const name of ["contours", "mesh", "to-scale", "logarithmic", "low", "high"]) on(`#${name}`, "input", () => {});
    on("#whole", "click", () => { this.zoom = [0, 1, 0, 1]; });
    on("#viewer canvas", "dblclick", () => { this.zoom = [0, 1, 0, 1]; });
    inputAt("#save").onclick = () => Object.assign(document.createElement("a"), { download: `${this.layer.name}.png`, href: this.canvas.toDataURL() }).click();
    this.canvas.onpointerdown = (event) => {
      this.dragStart = [event.offsetX, event.offsetY];
      this.canvas.setPointerCapture(event.pointerId);
    };
    this.canvas.onpointermove = (event) => this.follow(event);
    this.canvas.onpointerup = (event) => this.zoomIn(event);
    this.canvas.onpointerleave = this.canvas.onpointercancel = (event) => { this.dragStart = null; showTip(event, ""); };
    addEventListener("resize", () => this.update());
  }

  pause() {
    clearInterval(this.timer);
    this.timer = 0;
    inputAt("#player button").textContent = "Play";
  }

  play() {
    const last = Number(this.slider.max);
    const advance = () => {
      this.slider.value = String((this.slider.valueAsNumber + 1) % (last + 1));
      if (this.slider.valueAsNumber === last) this.pause();
    };
    inputAt("#player button").textContent = "Pause";
    // A frame that is slow to draw holds the next one back.
    this.timer = setInterval(() => { if (this.canvas.ariaBusy !== "true") { advance(); this.update(); } }, Math.min(600, 5000 / last));
    advance();
  }

  /** @param {PointerEvent} event */
  follow(event) {
    if (!this.shown) return;
    const { scene, view } = this.shown;
    const [x, y] = [event.offsetX, event.offsetY];
    const isInside = x >= view.left && x < view.left + view.width && y >= view.top && y < view.top + view.height;
    showTip(event, isInside && !this.dragStart ? scene.describe(view, x, y) : "");
    if (this.dragStart) {
      const pen = this.paint();
      pen.strokeStyle = "#e8402a";
      pen.strokeRect(x, y, this.dragStart[0] - x, this.dragStart[1] - y);
    }
  }

  /** @param {PointerEvent} event */
  zoomIn(event) {
    const start = this.dragStart;
    this.dragStart = null;
    if (!start || !this.shown) return;
    const { left, top, width, height } = this.shown.view;
    /** @param {number} first @param {number[]} shares */
    const within = (first, shares) => shares.map((share) => this.zoom[first] + Math.max(0, Math.min(share, 1)) * (this.zoom[first + 1] - this.zoom[first])).sort((one, other) => one - other);
    const across = within(0, [(start[0] - left) / width, (event.offsetX - left) / width]);
    const up = within(2, [1 - (start[1] - top) / height, 1 - (event.offsetY - top) / height]);
    // A drag along one axis leaves the other as it is.
    if (Math.abs(event.offsetX - start[0]) > 8 && across[1] - across[0] > 1e-7) this.zoom.splice(0, 2, ...across);
    if (Math.abs(event.offsetY - start[1]) > 8 && up[1] - up[0] > 1e-7) this.zoom.splice(2, 2, ...up);
    this.update();
  }

  /** @param {Scale} wholeX @param {Scale} wholeY @returns {View} */
  viewOf(wholeX, wholeY) {
    /** @param {Scale} whole @param {number} first */
    const part = (whole, first) => ({ ...whole, low: valueAt(whole, this.zoom[first]), high: valueAt(whole, this.zoom[first + 1]) });
    const [x, y] = [part(wholeX, 0), part(wholeY, 2)];
    const isPlane = this.maps.length > 0;
    const room = Math.max(this.canvas.clientWidth - (isPlane ? 190 : 100), 100);
    const tallest = Math.max(innerHeight - 230, 300);
    const trueAspect = (x.high - x.low) / (y.high - y.low);
    const stretched = isPlane ? Math.max(0.5, Math.min(trueAspect, 4)) : room / Math.min(tallest, 480);
    const aspect = isPlane && inputAt("#to-scale").checked ? trueAspect : stretched;
    const width = Math.max(Math.round(Math.min(room, tallest * aspect)), 1);
    return { x, y, left: 78 + Math.round((room - width) / 2), top: 30, width, height: Math.max(Math.round(Math.min(width / aspect, tallest)), 1) };
  }

  async update() {
    const request = ++this.requests;
    this.canvas.ariaBusy = "true";
    const { data, layer } = this;
    const take = layer.takes[layer.hasFrames ? this.slider.valueAsNumber : 0];
    const [contours, mesh, schlieren, logarithmic] = ["contours", "mesh", "schlieren", "logarithmic"].map((name) => inputAt(`#${name}`).checked);
    const choices = { contours, mesh, schlieren, logarithmic, low: inputAt("#low").valueAsNumber, high: inputAt("#high").valueAsNumber };
    const plane = data.planes[this.planeNumber];
    const scene = await (plane ? planeScene(data, plane, this.maps[this.planeNumber], layer, take, choices) : lineScene(layer, take, choices));
    if (request !== this.requests) return;
    const notes = plane ? [plane.name, inputAt("#to-scale").checked ? "" : "not to scale"] : [];
    this.shown = { scene, view: this.viewOf(plane?.x ?? data.line, scene.y), title: [take.title, ...notes.filter(Boolean)].join(", ") };
    this.paint();
    this.canvas.ariaLabel = this.shown.title;
    this.canvas.ariaBusy = "false";
  }

  paint() {
    const { scene, view, title } = /** @type {NonNullable<Viewer["shown"]>} */ (this.shown);
    const height = view.top + view.height + 48;
    this.canvas.style.height = `${height}px`;
    this.canvas.width = Math.round(this.canvas.clientWidth * devicePixelRatio);
    this.canvas.height = Math.round(height * devicePixelRatio);
    const pen = /** @type {CanvasRenderingContext2D} */ (this.canvas.getContext("2d"));
    pen.scale(devicePixelRatio, devicePixelRatio);
    pen.fillStyle = "white";
    pen.fillRect(0, 0, this.canvas.clientWidth, height);
    pen.font = "13px sans-serif";
    pen.textBaseline = "middle";
    scene.draw(pen, view);
    drawAxes(pen, view, title);
    return pen;
  }
}
