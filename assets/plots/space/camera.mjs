/* The perspective projection of the 3D view. Points are in the unit box, from -1/2 to 1/2 on each axis,
 * and pixels count from the lower left corner of the plot's area.
 */
/** @typedef {{x: number, y: number, z: number}} Vector */
/** @typedef {{eye: Vector, center: Vector, up: Vector}} Camera */
/** @typedef {[left: number, bottom: number, right: number, top: number]} Bounds */
/** @typedef {ReturnType<typeof projection>} Projection */

const DISTANCE = 4.5; // of the eye from the centre, in sides of the box
const STEEPEST = 1.55; // radians of elevation
const MOST_STRETCH = 1.45; // of the picture, to fill a plot of another shape

export const AXES = [0, 1, 2];
export const CORNERS = Array.from({ length: 8 }, (_, bits) => AXES.map((i) => ((bits >> i) & 1) - 0.5));

/** @type {(value: number, low: number, high: number) => number} */
export const clamp = (value, low, high) => Math.min(Math.max(value, low), high);

/** @type {(a: number[], b: number[]) => number} */
const dot = (a, b) => a[0] * b[0] + a[1] * b[1] + a[2] * b[2];

/** @param {Camera} camera */
function angles({ eye, center }) {
  const [x, y, z] = [eye.x - center.x, eye.y - center.y, eye.z - center.z];
  return [Math.atan2(y, x), clamp(Math.atan2(z, Math.hypot(x, y)), -STEEPEST, STEEPEST)];
}

/** @type {(azimuth: number, elevation: number) => number[]} */
const direction = (azimuth, elevation) => [
  Math.cos(azimuth) * Math.cos(elevation),
  Math.sin(azimuth) * Math.cos(elevation),
  Math.sin(elevation),
];

/**
 * The camera once the front of the box has been pulled to the right and downwards by these angles.
 * @param {Camera} camera
 * @param {number} right
 * @param {number} down
 * @returns {Camera}
 */
export function turned(camera, right, down) {
  const [azimuth, elevation] = angles(camera);
  const towards = direction(azimuth - right, clamp(elevation + down, -STEEPEST, STEEPEST));
  const [x, y, z] = towards.map((part) => Number((2 * part).toFixed(3)));
  return { eye: { x, y, z }, center: { x: 0, y: 0, z: 0 }, up: { x: 0, y: 0, z: 1 } };
}

/**
 * The view from the camera's direction in which the box fills these bounds.
 * @param {Camera} camera
 * @param {Bounds} bounds
 */
export function projection(camera, [left, bottom, right, top]) {
  const [azimuth, elevation] = angles(camera);
  const towards = direction(azimuth, elevation);
  const screen = [direction(azimuth + Math.PI / 2, 0), direction(azimuth, elevation + Math.PI / 2)];
  /** @param {number[]} point */
  const depth = (point) => DISTANCE - dot(point, towards);
  const seen = screen.map((axis) => CORNERS.map((corner) => dot(corner, axis) / depth(corner)));
  const room = [right - left, top - bottom].map((pixels, i) => Math.max(pixels, 10) / (Math.max(...seen[i]) - Math.min(...seen[i])));
  const scale = room.map((most) => Math.min(most, MOST_STRETCH * Math.min(...room)));
  const origin = [left + right, bottom + top].map((sum, i) => (sum - scale[i] * (Math.max(...seen[i]) + Math.min(...seen[i]))) / 2);
  const eye = towards.map((part) => DISTANCE * part);
  return {
    eye,
    depth,
    centreDepth: DISTANCE,
    /** @param {number[]} point */
    pixel(point) {
      const away = depth(point);
      return [origin[0] + (scale[0] * dot(point, screen[0])) / away, origin[1] + (scale[1] * dot(point, screen[1])) / away];
    },
    /** The point at this depth that is seen at a pixel. @type {(pixel: number[], away: number) => number[]} */
    point(pixel, away) {
      const [across, up] = pixel.map((value, i) => (value - origin[i]) / scale[i]);
      return AXES.map((i) => eye[i] + away * (across * screen[0][i] + up * screen[1][i] - towards[i]));
    },
  };
}

/**
 * The part of the line a + t (b - a) that is in the box, as its least and greatest t within `ends` (Liang and Barsky).
 * @param {number[]} a
 * @param {number[]} b
 * @param {number[]} ends
 * @returns {number[] | null}
 */
export function withinBox(a, b, [enter, leave] = [0, 1]) {
  for (const i of AXES) {
    const step = b[i] - a[i];
    if (step === 0 && Math.abs(a[i]) <= 0.5) continue;
    const [first, second] = [(-0.5 - a[i]) / step, (0.5 - a[i]) / step];
    enter = Math.max(enter, Math.min(first, second));
    leave = Math.min(leave, Math.max(first, second));
  }
  return enter <= leave && Number.isFinite(enter) ? [enter, leave] : null;
}
