// Which part of the tree's grid is in view. Zooming stretches time, and only squeezes the lanes.
import { clamp } from '../format';
import type { Point } from '../protocol';

export interface Camera extends Point {
  /** Pixels per column. `column` and `lane` are at the middle of the canvas. */
  scale: number;
  /** Pixels per lane, until zooming out squeezes them further. */
  pitch: number;
}

export interface Size {
  width: number;
  height: number;
}

export const USUAL_SCALE = 150;
export const USUAL_PITCH = 66;
/** The least that has room for labels. */
const TIGHT_PITCH = 36;
const LEAST_LANE_HEIGHT = 14;
const LEAST_CELL_WIDTH = 18;
const MOST_CELLS = 4000;
/** Past this, a double no longer places a node to the pixel. */
const MOST_PIXELS = 2 ** 50;

export const laneHeight = ({ scale, pitch }: Camera) =>
  clamp(USUAL_PITCH * Math.sqrt(scale / USUAL_SCALE), LEAST_LANE_HEIGHT, pitch);

const roomPerLane = (lanes: number, height: number) => height / (lanes + 1);

export function project(camera: Camera, { width, height }: Size) {
  return {
    x: (column: number) => width / 2 + (column - camera.column) * camera.scale,
    y: (lane: number) => Math.round(height / 2 + (lane - camera.lane) * laneHeight(camera)),
  };
}

/** Keeps the point that is `offset` pixels right of the middle in its place. */
export function zoomed(camera: Camera, factor: number, offset: number, leastScale: number): Camera {
  const scale = clamp(
    camera.scale * factor,
    leastScale,
    MOST_PIXELS / (Math.abs(camera.column) + 1),
  );
  return { ...camera, scale, column: camera.column + offset / camera.scale - offset / scale };
}

/** All columns, and all lanes if they can be told apart; else those around `focusLane`. */
export function fitting(
  columns: number,
  lanes: number,
  focusLane: number,
  { width, height }: Size,
): Camera {
  const forColumns = Math.min((0.85 * width) / columns, USUAL_SCALE);
  if (roomPerLane(lanes, height) < LEAST_LANE_HEIGHT)
    return { column: columns / 2, lane: focusLane, scale: forColumns, pitch: TIGHT_PITCH };
  const pitch = Math.min(roomPerLane(lanes, height), USUAL_PITCH);
  // Lanes too close for labels are seen from afar, where there are none.
  const forLanes = pitch < TIGHT_PITCH ? USUAL_SCALE * (pitch / USUAL_PITCH) ** 2 : USUAL_SCALE;
  const scale = Math.min(forColumns, forLanes);
  return { column: columns / 2, lane: (lanes - 1) / 2, scale, pitch: Math.max(pitch, TIGHT_PITCH) };
}

/** The least move that brings `point` well into view, leaving no empty room before the root. */
export function showing(
  camera: Camera,
  point: Point,
  lanes: number,
  { width, height }: Size,
): Camera {
  const across = width / camera.scale;
  const pitch = clamp(roomPerLane(lanes, height), TIGHT_PITCH, USUAL_PITCH);
  const down = height / laneHeight({ ...camera, pitch });
  const column = clamp(camera.column, point.column - 0.22 * across, point.column + 0.3 * across);
  const reach = Math.max(0, down / 2 - 1);
  const lane = clamp(camera.lane, point.lane - reach, point.lane + reach);
  return {
    scale: camera.scale,
    pitch,
    column: Math.max(column, Math.min(point.column + 0.44 * across, 0.4 + 0.44 * across)),
    lane: lanes - 1 <= 2 * reach ? (lanes - 1) / 2 : clamp(lane, reach, lanes - 1 - reach),
  };
}

/** What to fetch: the view, with a margin for panning, and only as many cells as can be told apart. */
export function windowFor(camera: Camera, { width, height }: Size, lanes: number) {
  const across = width / camera.scale + 1;
  const down = (0.8 * height) / laneHeight(camera) + 1;
  const firstColumn = Math.max(0, Math.floor(camera.column - across));
  const lastColumn = Math.max(firstColumn, Math.ceil(camera.column + across));
  const firstLane = Math.max(0, Math.floor(camera.lane - down));
  const lastLane = Math.max(firstLane, Math.min(Math.ceil(camera.lane + down), lanes + 16));
  const cells = (lastColumn - firstColumn + 1) * (lastLane - firstLane + 1);
  const least = Math.max(1, LEAST_CELL_WIDTH / camera.scale, cells / MOST_CELLS);
  return { firstColumn, lastColumn, firstLane, lastLane, stride: 2 ** Math.ceil(Math.log2(least)) };
}
