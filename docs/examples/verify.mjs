// Checks a certificate, as specs/certificate.md defines it. Usage: node verify.mjs FILE
// Exit status: 0 proved, 1 a check fails, 2 malformed. Only the limit on digits is enforced.
import { readFileSync, realpathSync } from "node:fs";
import { fileURLToPath } from "node:url";

// A rational is [numerator, denominator], both BigInt, with the denominator positive.
const ZERO = [0n, 1n], ONE = [1n, 1n];
function add([a, b], [c, d]) {
  let [gcd, rest] = [b, d];
  while (rest) [gcd, rest] = [rest, gcd % rest];
  return [a * (d / gcd) + c * (b / gcd), b * (d / gcd)];
}
const sub = (x, [c, d]) => add(x, [-c, d]);
const mul = ([a, b], [c, d]) => [a * c, b * d];
const cmp = ([a, b], [c, d]) => Math.sign(Number(a * d - c * b));
const sum = (xs) => xs.reduce(add, ZERO);
const max = (xs) => xs.reduce((x, y) => (cmp(x, y) < 0 ? y : x));
const dot = (xs, ys) => sum(xs.map((x, i) => mul(x, ys[i])));

// Each reader returns what it has read, or throws if that is malformed.
function need(ok, why) { if (!ok) throw new Error(why); }
function decode(bytes) { // The first character is ASCII or a byte-order mark, which shows the encoding.
  const [a, b, c, d] = bytes, big = a === 0 || a === 0xfe;
  if (!big && a !== 0xff && b !== 0) { // UTF-8. A decoder refuses a surrogate, so those are cut out.
    const utf8 = new TextDecoder("utf-8", { fatal: true, ignoreBOM: true });
    const parts = bytes.toString("latin1").split(/\xed([\xa0-\xbf][\x80-\xbf])/);
    const surrogate = ([x, y]) => String.fromCharCode(0xd000 | ((x & 63) << 6) | (y & 63));
    return parts.map((x) => Buffer.from(x, "latin1")).map((x, i) => (i % 2 ? surrogate(x) : utf8.decode(x))).join("");
  }
  const width = (big ? a === 0 && b === 0 : c === 0 && d === 0) ? 4 : 2;
  let text = "";
  for (let i = 0; i < bytes.length; i += width) // This throws if the last character is cut short.
    text += String.fromCodePoint(big ? bytes.readUIntBE(i, width) : bytes.readUIntLE(i, width));
  return text;
}
function parse(bytes) {
  const text = decode(bytes).replace(/^\ufeff/, "");
  const json = JSON.parse(text), open = []; // the keys so far of each open object
  // JSON.parse hides repeated keys and how a number is spelt, so go over the tokens too.
  const tokens = /("[^"\\]*(?:\\.[^"\\]*)*")(\s*:)?|[{}]|-?\d[\d.eE+-]*/g;
  for (const [token, string, colon] of text.matchAll(tokens)) {
    if (token === "{") open.push(new Set());
    else if (token === "}") open.pop();
    else if (colon) {
      need(!open.at(-1).has(JSON.parse(string)), "a key is repeated");
      open.at(-1).add(JSON.parse(string));
    } else if (!string) need(/^-?\d{1,15}$/.test(token), "not an integer of at most 15 digits");
  }
  return json;
}
function object(x, required, optional = []) {
  need(x?.constructor === Object, `expected an object with ${required.join(", ")}`);
  for (const key of required) need(key in x, `"${key}" is missing`);
  for (const key in x) need([...required, ...optional].includes(key), "a key is not listed");
  return x;
}
function list(x, length = x?.length) {
  need(Array.isArray(x) && x.length === length, "a list is missing, or has the wrong length");
  return x;
}
function index(x, count) {
  need(Number.isInteger(x) && x >= 0 && x < count, "expected an index that is in range");
  return x;
}
function rational(x) {
  if (Number.isInteger(x)) return [BigInt(x), 1n];
  const match = typeof x === "string" && /^(-?)([0-9]+)(?:\/([1-9][0-9]*))?$/.exec(x);
  need(match, "expected a rational");
  const [, sign, top, bottom = "1"] = match;
  need(top.length <= 400_000 && bottom.length <= 400_000, "past the limit of 400,000 digits");
  return [BigInt(sign + top), BigInt(bottom)];
}
function distribution(xs) {
  need(xs.every((x) => cmp(x, ZERO) >= 0) && cmp(sum(xs), ONE) === 0, "expected a distribution");
  return xs;
}
const vector = (x, length) => list(x, length).map(rational);
const matrix = (x, rows, width) => list(x, rows).map((row) => vector(row, width ?? x[0].length));

// Yields each leaf's path (a Map from group to action, reused for the next leaf) and its terms.
function* leaves(tree, groupCount, k) {
  const path = new Map(), branches = [];
  for (const [at, node] of list(tree).entries()) {
    need(at === 0 || branches.length > 0, "the list goes on after the tree ends");
    if (node?.branch !== undefined) {
      const g = index(object(node, ["branch"]).branch, groupCount);
      need(!path.has(g), "a branch names a group that is on its path");
      path.set(g, 0);
      branches.push(g);
      continue;
    }
    const terms = list(object(node, ["leaf"]).leaf).map((term) => {
      const [g, b, lambda] = list(term, 3);
      need(path.has(g), "a term names a group that is not on its path");
      return { g, b: index(b, k), lambda: rational(lambda) };
    });
    need(terms.every(({ lambda }) => cmp(lambda, ZERO) >= 0), "a multiplier is negative");
    yield { at, path, terms };
    while (path.get(branches.at(-1)) === k - 1) path.delete(branches.pop());
    if (branches.length > 0) path.set(branches.at(-1), path.get(branches.at(-1)) + 1);
  }
  need(tree.length > 0 && branches.length === 0, "the list ends before the tree does");
}

function read(json) {
  const file = object(json, ["version", "instance", "value", "scheme", "prices", "proof"]);
  need(file.version === 1, "the version must be 1");
  const given = object(file.instance,
    ["prior", "sender_utility", "receiver_utility", "private_scheme"],
    ["states", "actions", "private_signals", "description", "gamma_min"]);
  const prior = distribution(vector(given.prior)), n = prior.length;
  const k = list(given.sender_utility).length;
  need(k >= 2, "there must be at least two actions");
  const u = matrix(given.sender_utility, k, n), uR = matrix(given.receiver_utility, k, n);
  const phiR = matrix(given.private_scheme, n).map(distribution), m = phiR[0].length;
  for (const [key, count] of [["states", n], ["actions", k], ["private_signals", m]]) {
    if (!(key in given)) continue;
    const names = list(given[key], count).filter((name) => typeof name === "string");
    need(new Set(names).size === count, `"${key}" must hold distinct strings`);
  }
  if ("description" in given) need(typeof given.description === "string", "expected a string");
  if ("gamma_min" in given) rational(given.gamma_min);
  const { groups, tree } = object(file.proof, ["groups", "tree"]);
  for (const group of list(groups)) need(list(group).length > 0, "a group is empty");
  const signals = groups.flat().map((r) => index(r, m));
  need(signals.length === m && new Set(signals).size === m, "groups must hold each signal once");
  for (const _ of leaves(tree, groups.length, k)); // a malformed tree outranks a failed check
  const scheme = matrix(file.scheme, n).map(distribution), prices = vector(file.prices, n);
  return { prior, u, uR, phiR, groups, tree, scheme, prices, value: rational(file.value) };
}

// Returns why the first of the four checks to fail does so, or nothing. States are t.
function failure({ prior, u, uR, phiR, groups, tree, scheme, prices, value }) {
  const p = groups.map((group) => phiR.map((row) => sum(group.map((r) => row[r]))));
  for (const [g, group] of groups.entries()) {
    const top = p[g].indexOf(max(p[g]));
    const multiple = (r) =>
      phiR.every((row, t) => cmp(mul(row[r], p[g][top]), mul(phiR[top][r], p[g][t])) === 0);
    if (!group.every(multiple)) return `check 1: group ${g} has signals that are not multiples`;
  }
  const earned = scheme[0].flatMap((_, s) => phiR[0].map((_, r) => {
    const x = prior.map((mu, t) => mul(mul(mu, scheme[t][s]), phiR[t][r]));
    const R = uR.map((row) => dot(x, row)), best = max(R);
    return max(u.filter((_, a) => cmp(R[a], best) === 0).map((row) => dot(x, row)));
  }));
  if (cmp(sum(earned), value) !== 0) return "check 2: the scheme has another value";
  if (cmp(dot(prices, prior), value) !== 0) return "check 3: the prices give another value";
  const most = prior.map((_, t) => max(u.map((row) => row[t])));
  for (const { at, path, terms } of leaves(tree, groups.length, u.length)) {
    for (const [t, price] of prices.entries()) {
      const credit = p.map((pg, g) => mul(pg[t], path.has(g) ? u[path.get(g)][t] : most[t]));
      const extra = terms.map(({ g, b, lambda }) =>
        mul(mul(lambda, p[g][t]), sub(uR[path.get(g)][t], uR[b][t])));
      if (cmp(sum([...credit, ...extra]), price) > 0) return `check 4: node ${at}, state ${t}`;
    }
  }
}

// Takes the bytes of a file, and returns [exit status, message].
export function status(bytes) {
  try {
    const json = parse(bytes), why = failure(read(json));
    return why ? [1, `not proved: ${why}`] : [0, `proved: the optimal value is ${json.value}`];
  } catch (error) {
    return [2, `refused: ${error.message}`];
  }
}

function isMain() {
  try { return realpathSync(process.argv[1]) === realpathSync(fileURLToPath(import.meta.url)); }
  catch { return false; }
}
if (isMain()) {
  let verdict = [2, "usage: node verify.mjs FILE"];
  try { if (process.argv.length === 3) verdict = status(readFileSync(process.argv[2])); }
  catch (error) { verdict = [2, `refused: ${error.message}`]; }
  console.log(verdict[1]);
  process.exitCode = verdict[0];
}
