// What viewer_data.cpp writes into a page.

/** As CodedValues in packed_numbers.hpp. */
interface Coded { isLogarithmic: boolean; low: number; high: number; lastCode: number; codes: string }
interface Scale { label: string; isLogarithmic: boolean; low: number; high: number }
interface CodedCurve { x: Coded; y: Coded }

/** In 1-D it has curves, and else a value for each cell. */
interface Sampled { values?: Coded; profile?: CodedCurve; exact?: CodedCurve }
interface Take extends Sampled { title: string; scale: Scale }
interface Layer { name: string; hasFrames: boolean; palette: number; takes: Take[]; bed?: Sampled; ring?: number[] }

/** It has a grid or polygons. */
interface PlaneData {
  name: string;
  x: Scale;
  y: Scale;
  axes: number[];
  /** Whether it holds only some of the cells. */
  isSampled: boolean;
  grid?: { x: Coded; y: Coded; cells: string };
  polygons?: { x: Coded; y: Coded; corners: string; ends: string };
}

interface ViewerData { planes: PlaneData[]; line: Scale; layers: Layer[]; palettes: number[][][]; density: string }

/** The frame is its left, top, width and height. The points are x and y in turn, with spaces. */
interface ChartData { x: Scale; y: Scale; frame: number[]; curves: { label: string; points: string }[] }

// What the scripts hand to one another.

/** The part of the domain that shows, and its place on the canvas. */
interface View { x: Scale; y: Scale; left: number; top: number; width: number; height: number }
interface Choices { contours: boolean; mesh: boolean; schlieren: boolean; logarithmic: boolean; low: number; high: number }

/** A triangle over which a field is linear: x, y and the value at each corner. */
type TriangleVisitor = (corners: Float64Array) => void;

interface Cells {
  /** The cell at each pixel, row by row from the top, or -1. */
  ofPixels(view: View, columns: number, rows: number): Int32Array;
  forEachTriangle(values: Float64Array, visit: TriangleVisitor): void;
  /** The size of each cell's gradient. */
  steepness(values: Float64Array): Float64Array;
}

/** A picture that is ready to draw. `describe` gives the text for a place on the canvas. */
interface Scene { y: Scale; draw(pen: CanvasRenderingContext2D, view: View): void; describe(view: View, x: number, y: number): string }

declare class DecompressionStream extends TransformStream<Uint8Array, Uint8Array> { constructor(format: string) }
