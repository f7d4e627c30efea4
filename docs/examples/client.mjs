// A minimal client in JavaScript. It implements `evaluate` in exact fractions, and nothing else.
//
//     persuade check --command 'node docs/examples/client.mjs' --tolerance 0

import { createInterface } from "node:readline";

// A fraction is [numerator, denominator], in BigInts, with the denominator positive.
const parse = (text) => `${text}/1`.split("/").slice(0, 2).map(BigInt);
const add = ([a, b], [c, d]) => [a * d + c * b, b * d];
const minus = (x, [c, d]) => add(x, [-c, d]);
const times = ([a, b], [c, d]) => [a * c, b * d];
const expectation = (weights, row) =>
  weights.map((weight, state) => times(weight, parse(row[state]))).reduce(add);

function evaluate({ prior, sender_utility, receiver_utility, private_scheme }, scheme) {
  let value = [0n, 1n];
  for (const s of scheme[0].keys()) {
    for (const r of private_scheme[0].keys()) {
      const joint = prior.map((mass, state) =>
        [mass, scheme[state][s], private_scheme[state][r]].map(parse).reduce(times),
      );
      const [sender, receiver] = [sender_utility, receiver_utility].map((rows) =>
        rows.map((row) => expectation(joint, row)),
      );
      const lead = minus(receiver[1], receiver[0])[0] || minus(sender[1], sender[0])[0];
      value = add(value, sender[lead > 0n ? 1 : 0]);
    }
  }
  return value.join("/");
}

for await (const line of createInterface({ input: process.stdin })) {
  const { op, instance, scheme } = JSON.parse(line);
  const reply = op === "evaluate" ? { value: evaluate(instance, scheme) } : { unsupported: true };
  console.log(JSON.stringify(reply));
}
