// Integrates the frame and the spins over all nodes (arXiv:1705.07089, section IV A). A row is three parts, each with
// three fits and its share of the state: the quaternion with the orbital phase, the first spin, and the second spin.
// include precessing/fits

override ROWS: i32;
// Threads that share out one part's terms. They hold the same state; a GPU needs them to be full at a thousand rows.
override SPLIT: i32;

struct Parameters { nodes: i32, rows: i32 }

@group(0) @binding(0) var<uniform> parameters: Parameters;
@group(0) @binding(1) var precessingRows: Table;
// [node or half node][part]: where its three fits' batches begin, and where they end.
@group(0) @binding(2) var fitBatches: Table;
// [node]: forward weights; backward weights; then, for the interval after it, the weights of four nodes' slopes at its
// middle, and (the first of those nodes, its length).
@group(0) @binding(3) var steps: Table;
// [row][quaternion, spin 1, spin 2, phase in turns][node]
@group(0) @binding(4) var states: TableOut;

var<workgroup> exchanged: array<vec4f, 3 * ROWS>;
var<workgroup> partialSums: array<vec3f, 3 * ROWS * SPLIT>;

// The phase sums hundreds of steps, so it is kept in fixed point.
const TICKS_PER_TURN = 0x1p24f;

// A slope or a change: this part's vector, then (for part 0) the phase in radians.
alias Change = mat2x4f;
struct State { vector: vec4f, ticks: i32 }

var<private> row: PrecessingRow;
var<private> rowInGroup: i32;
var<private> part: i32;
var<private> share: i32;
var<private> ownLength: f32;

fn moved(state: State, change: Change) -> State {
  return State(state.vector + change[0], state.ticks + i32(round(change[1].x * (TICKS_PER_TURN / TWO_PI))));
}

fn settled(state: State, index: i32, node: i32) -> State {
  let vector = withLength(state.vector, ownLength);
  if (share == 0 && index < parameters.rows) {
    let at = 4 * index * parameters.nodes + node;
    textureStore(states, texel(at + part * parameters.nodes), bitcast<vec4u>(vector));
    let phase = vec4f(f32(state.ticks) / TICKS_PER_TURN, 0.0, 0.0, 0.0);
    if (part == 0) { textureStore(states, texel(at + 3 * parameters.nodes), bitcast<vec4u>(phase)); }
  }
  return State(vector, state.ticks);
}

fn slopeAt(state: State, program: i32) -> Change {
  let turns = fixedTurns(bitcast<u32>(state.ticks) << 8);
  if (share == 0) { exchanged[3 * rowInGroup + part] = select(state.vector, vec4f(turns), part == 0); }
  workgroupBarrier();
  let phase = phasor(exchanged[3 * rowInGroup].x);
  let x = fitVariables(row, exchanged[3 * rowInGroup + 1].xyz, exchanged[3 * rowInGroup + 2].xyz, phase);
  let batches = integers(fitBatches, 3 * program + part);
  var fits = vec3f(
    sumFit(x, batches.x + share, batches.y, SPLIT),
    sumFit(x, batches.y + share, batches.z, SPLIT),
    sumFit(x, batches.z + share, batches.w, SPLIT),
  );
  let shares = (3 * rowInGroup + part) * SPLIT;
  if (SPLIT > 1) { partialSums[shares + share] = fits; }
  workgroupBarrier();
  if (SPLIT > 1) {
    fits = vec3f();
    for (var i = 0; i < SPLIT; i++) { fits += partialSums[shares + i]; }
  }
  let turned = product(fits.xy, phase);
  let q = 0.5 * state.vector;
  let ofQuaternion = turned.x * vec4f(-q.y, q.x, q.w, -q.z) + turned.y * vec4f(-q.z, -q.w, q.x, q.y);
  return Change(select(vec4f(turned, fits.z, 0.0), ofQuaternion, part == 0), vec4f(fits.z, 0.0, 0.0, 0.0));
}

// The weighted sum of `count` programs' slopes at one state.
fn blend(state: State, first: i32, stride: i32, weights: vec4f, count: i32) -> Change {
  var sum = Change();
  for (var i = 0; i < count; i++) { sum += weights[i] * slopeAt(state, first + i * stride); }
  return sum;
}

@compute @workgroup_size(ROWS * SPLIT, 3)
fn main(@builtin(workgroup_id) group: vec3u, @builtin(local_invocation_id) local: vec3u) {
  rowInGroup = i32(local.x) / SPLIT;
  share = i32(local.x) % SPLIT;
  part = i32(local.y);
  let index = i32(group.x) * ROWS + rowInGroup;
  row = loadPrecessingRow(precessingRows, min(index, parameters.rows - 1));
  let reference = select(select(secondSpin(row), firstSpin(row), part == 1), vec4f(1.0, 0.0, 0.0, 0.0), part == 0);
  ownLength = length(reference);

  var node = row.startNode;
  var direction = select(1, -1, node > 2);
  var state = State(reference, 0);
  state = moved(state, blend(state, row.eulerNode, 1, vec4f(row.euler0, row.euler1, row.euler2, row.euler3), 4));
  state = settled(state, index, node);
  let startState = state;

  // Three Runge-Kutta steps. Their first slopes are the history of Adams-Bashforth, newest first.
  var back1 = Change();
  var back2 = Change();
  var back3 = Change();
  for (var taken = 0; taken < 3; taken++) {
    let interval = min(node, node + direction);
    let stencil = floats(steps, 4 * interval + 3);
    let length = stencil.y * f32(direction);
    let hasHalfNode = row.startNode == 0;
    var trial = state;
    var change = Change();
    for (var stage = 0; stage < 4; stage++) {
      let middle = stage == 1 || stage == 2;
      let between = middle && !hasHalfNode;
      let middleProgram = select(i32(stencil.x), parameters.nodes + interval, hasHalfNode);
      let first = select(select(node, node + direction, stage == 3), middleProgram, middle);
      let weights = select(vec4f(1.0, 0.0, 0.0, 0.0), floats(steps, 4 * interval + 2), between);
      let slope = blend(trial, first, i32(between), weights, select(1, 4, middle));
      if (stage == 0) {
        back3 = back2;
        back2 = back1;
        back1 = slope;
      }
      change += slope * (length / select(6.0, 3.0, middle));
      trial = moved(state, slope * (length * select(0.5, 1.0, stage == 2)));
    }
    node += direction;
    state = settled(moved(state, change), index, node);
  }

  // Adams-Bashforth to one end, then from the start to the other, with the first four slopes in reverse.
  let atStart = back3;
  let oneOut = back2;
  let twoOut = back1;
  var threeOut = Change();
  for (var taken = 0; taken < parameters.nodes - 4; taken++) {
    var slope = slopeAt(state, node);
    if (taken == 0) { threeOut = slope; }
    if (node == 0 || node == parameters.nodes - 1) {
      node = row.startNode;
      direction = -direction;
      state = startState;
      slope = atStart;
      back1 = oneOut;
      back2 = twoOut;
      back3 = threeOut;
    }
    let weights = floats(steps, 4 * node + select(1, 0, direction > 0));
    node += direction;
    state = settled(moved(state, weights.x * slope + weights.y * back1 + weights.z * back2 + weights.w * back3), index, node);
    back3 = back2;
    back2 = back1;
    back1 = slope;
  }
}
