// Matrix products, one for each range of the inner dimension: out[range][row][column] = sum over the range's k of
// left[k][row] right[k][column]. A thread takes 8 rows and 8 columns, in registers.
// include layout

// Whether tiles go through workgroup memory. That saves a GPU's bandwidth, but is six times slower on llvmpipe.
override STAGED: bool;
// The workgroup is 8 by 8 threads if staged. Otherwise it may be one line, which wastes nothing on a few rows.
override ACROSS: i32;
override DOWN: i32;

// All in texels of four numbers, except `rows`.
struct Parameters { rows: i32, leftStride: i32, columnQuads: i32, rightStride: i32, rightStart: i32 }

@group(0) @binding(0) var<uniform> parameters: Parameters;
@group(0) @binding(1) var left: Table;
@group(0) @binding(2) var right: Table;
// (first k, count)
@group(0) @binding(3) var<uniform> ranges: array<vec4i, MATMUL_RANGES>;

const DEPTH = 8;
var<workgroup> leftTile: array<vec4f, 16 * DEPTH>;
var<workgroup> rightTile: array<vec4f, 16 * DEPTH>;

fn outer(a: vec4f, b: vec4f) -> mat4x4f {
  return mat4x4f(a.x * b, a.y * b, a.z * b, a.w * b);
}

fn leftAt(k: i32, quad: i32) -> vec4f {
  return floats(left, k * parameters.leftStride + quad);
}

fn rightAt(k: i32, quad: i32) -> vec4f {
  return floats(right, parameters.rightStart + k * parameters.rightStride + quad);
}

fn emitBlock(range: i32, rowQuad: i32, quad: i32, block: mat4x4f) {
  let rowsLeft = select(0, parameters.rows - 4 * rowQuad, quad < parameters.columnQuads);
  let row = range * parameters.rows + 4 * rowQuad;
  if (rowsLeft > 0) { emit(row, quad, block[0]); }
  if (rowsLeft > 1) { emit(row + 1, quad, block[1]); }
  if (rowsLeft > 2) { emit(row + 2, quad, block[2]); }
  if (rowsLeft > 3) { emit(row + 3, quad, block[3]); }
}

@compute @workgroup_size(ACROSS, DOWN)
fn main(@builtin(workgroup_id) group: vec3u, @builtin(local_invocation_id) local: vec3u) {
  let thread = vec2i(local.xy);
  let corner = 2 * vec2i(ACROSS, DOWN) * vec2i(group.xy);
  let quad = corner.x + thread.x;
  let rowQuad = corner.y + 2 * thread.y;
  let range = i32(group.z);
  let end = ranges[range].x + ranges[range].y;
  var topLeft = mat4x4f();
  var topRight = mat4x4f();
  var bottomLeft = mat4x4f();
  var bottomRight = mat4x4f();
  for (var k = ranges[range].x; k < end; k++) {
    var top: vec4f;
    var bottom: vec4f;
    var first: vec4f;
    var second: vec4f;
    if (STAGED) {
      let depth = (k - ranges[range].x) % DEPTH;
      if (depth == 0) {
        workgroupBarrier();
        let source = min(k + thread.y, end - 1);
        for (var i = thread.x; i < 16; i += 8) {
          leftTile[16 * thread.y + i] = leftAt(source, corner.y + i);
          rightTile[16 * thread.y + i] = rightAt(source, corner.x + i);
        }
        workgroupBarrier();
      }
      top = leftTile[16 * depth + 2 * thread.y];
      bottom = leftTile[16 * depth + 2 * thread.y + 1];
      first = rightTile[16 * depth + thread.x];
      second = rightTile[16 * depth + thread.x + 8];
    } else {
      top = leftAt(k, rowQuad);
      bottom = leftAt(k, rowQuad + 1);
      first = rightAt(k, quad);
      second = rightAt(k, quad + ACROSS);
    }
    topLeft += outer(top, first);
    topRight += outer(top, second);
    bottomLeft += outer(bottom, first);
    bottomRight += outer(bottom, second);
  }
  emitBlock(range, rowQuad, quad, topLeft);
  emitBlock(range, rowQuad, quad + ACROSS, topRight);
  emitBlock(range, rowQuad + 1, quad, bottomLeft);
  emitBlock(range, rowQuad + 1, quad + ACROSS, bottomRight);
}
