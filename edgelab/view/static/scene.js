// What the viewer is given to show. `encoding.py` and `explorer.py` write these fields.

/**
 * @typedef {object} Packed
 * @property {"bits" | "uint8" | "float32" | "float64" | "png"} type
 * @property {DataView} bytes
 * @property {number} [decimals] Set if a recording has rounded the values.
 *
 * @typedef {Uint8Array | Float32Array | Float64Array} Values
 * @typedef {[number, number]} Pair Of a picture: the row, then the column.
 * @typedef {{low: number, high: number, palette?: DataView}} Scale
 *
 * @typedef {object} PictureData
 * @property {"picture"} kind
 * @property {string} title
 * @property {Packed} values Row by row, with the channels of a pixel together.
 * @property {[number, number, number]} shape Rows, columns and channels of `values`.
 * @property {Pair} whole The shape of the picture that `values` was cut from.
 * @property {Pair} origin Where the cut begins. All marks count from the corner of the whole.
 * @property {Pair} stride
 * @property {string} unit
 * @property {Scale} scale
 * @property {boolean} isFixed Whether the author chose the scale.
 * @property {boolean} hasKey
 * @property {number | null} decimals Set for a picture that always shows its numbers.
 * @property {number | null} row
 * @property {Pair[]} points
 * @property {Pair[]} path
 * @property {[number, number, number, number]} [outline] Top, left, bottom, right.
 * @property {Packed | null} [arrows] gx and gy of each pixel.
 * @property {boolean} [arrowsFromAfar]
 * @property {{name: string, step: number}} [weights] Set for a mask to drag.
 *
 * @typedef {{label: string, limits: (number | null)[], isLog: boolean, marks: [string, number][]}} Axis
 * @typedef {{label: string, style: string, color: string, x: Packed, y: Packed}} CurveData
 * @typedef {object} CurvesData
 * @property {"curves"} kind
 * @property {string} title
 * @property {CurveData[]} curves
 * @property {number | null} aspect
 * @property {Axis} x
 * @property {Axis} y
 *
 * @typedef {{label: string, at: number[], ticks: number[]}} GridAxis
 * @typedef {object} SurfaceData
 * @property {"surface"} kind
 * @property {string} title
 * @property {GridAxis} x
 * @property {GridAxis} y
 * @property {Packed} values A row of heights for each y.
 * @property {string} label
 * @property {Scale} scale
 * @property {boolean} isFixed
 * @property {number} linearBelow Beyond this, heights are compressed; 0 for never.
 * @property {DataView | null} palette Without one, the surface is a net.
 * @property {number[][]} line
 * @property {number[][]} dots
 * @property {Pair} view Elevation and azimuth in degrees.
 *
 * @typedef {object} DrawingData
 * @property {"drawing"} kind
 * @property {string} title
 * @property {Packed} values
 * @property {Pair} size Width and height.
 * @property {[boolean, number, boolean]} screen What it was drawn for: see `drawings.Screen`.
 * @property {number[][]} axes Left, bottom, width and height as fractions, then both limits.
 *
 * @typedef {PictureData | CurvesData | SurfaceData | DrawingData} PanelData
 *
 * @typedef {object} Status
 * @property {[string, string][]} texts
 * @property {string} note
 * @property {string} error
 * @property {boolean} isTyping
 * @property {number} epoch Changes when the scales should be chosen afresh.
 * @property {{pixel: Pair, whole: Pair | null}} [pick]
 * @property {{limit: number, option: string, name: string}} [upload]
 * @property {{name: string, notch: number, last: number}} [play]
 *
 * @typedef {(action: object, piece?: ArrayBuffer) => Promise<void>} Ask Settles when it is done.
 */

/** @type {WeakMap<Packed, Values>} */
const unpacked = new WeakMap();

/** @param {DataView} view */
export function bytesOf(view) {
  return new Uint8Array(/** @type {ArrayBuffer} */ (view.buffer), view.byteOffset, view.byteLength);
}

/**
 * @param {Packed} packed
 * @returns {Values}
 */
export function unpack(packed) {
  let values = unpacked.get(packed);
  if (!values) {
    const bytes = bytesOf(packed.bytes);
    if (packed.type === "bits") {
      values = new Uint8Array(8 * bytes.length);
      for (let i = 0; i < values.length; i++) values[i] = (bytes[i >> 3] >> (7 - (i & 7))) & 1;
    } else if (packed.type === "uint8") {
      values = bytes;
    } else {
      // The copy starts at an address that suits its type; a part of a message may not.
      values = new (packed.type === "float32" ? Float32Array : Float64Array)(bytes.slice().buffer);
    }
    unpacked.set(packed, values);
  }
  return values;
}

/**
 * @param {number[]} numbers
 * @returns {Packed}
 */
export function pack(numbers) {
  return { type: "float64", bytes: new DataView(Float64Array.from(numbers).buffer) };
}
