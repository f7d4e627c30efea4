// A fast float port of all twelve ops: `port [BUG]` answers the protocol, with that bug planted.
#include "learner.hpp"

std::string reply(const Json& r) {
  const std::string& op = r["op"].text;
  auto x = [&](const char* key) { return r[key].number(); };
  if (op == "solve") {
    auto [value, scheme] = solve(Game(r["instance"]));
    return member("value", value) + "," + member("scheme", scheme);
  }
  if (op == "evaluate") return member("value", evaluate(Game(r["instance"]), r["scheme"].mat()));
  if (op == "profile") return member("profile", profile(Game(r["instance"]), r["posterior"].vec()));
  if (!r.members.count("known")) return "\"unsupported\":true";
  Learner sender(r);
  auto both = [&](const char* u, const char* v) { return Mat{r[u].vec(), r[v].vec()}; };
  if (op == "parameters") return sender.parameters(x("horizon"));
  if (op == "construct_search_line") {
    Mat line = sender.search_line(x("z_min"));
    return member("mu_minus", line[0]) + "," + member("mu_plus", line[1]);
  }
  if (op == "estimate_profile") return member("profile", sender.estimate_profile(r["posterior"].vec(), x("epsilon"), x("delta")));
  if (op == "find_crossings") return member("pairs", sender.find_crossings(both("mu_minus", "mu_plus"), x("eta"), x("p_min"), x("delta")));
  if (op == "estimate_likelihood") return member("likelihood", sender.estimate_likelihood(both("u", "v"), x("epsilon_m"), x("delta")));
  if (op == "learn_hyperplane") return member("normal", sender.learn_hyperplane(both("u", "v"), x("epsilon_h"), x("p_min"), x("delta")));
  if (op == "learn_signals") {
    std::vector<Mat> pairs;
    for (const Json& pair : r["pairs"].items) pairs.push_back(pair.mat());
    auto [normals, likelihoods] = sender.learn_signals(pairs, x("epsilon_h"), x("epsilon_m"), x("p_min"), x("delta"));
    return member("normals", normals) + "," + member("likelihoods", likelihoods);
  }
  if (op == "compute_signaling") return member("scheme", sender.compute_signaling(r["normals"].mat(), r["likelihoods"].mat(), x("epsilon_h")));
  return op == "learn" ? sender.learn(r) : "\"unsupported\":true";
}

int main(int count, char** words) {
  if (count > 1) planted = words[1];
  std::ios::sync_with_stdio(false);
  for (Json request; receive(request);) {
    try {
      send(reply(request));
    } catch (OutOfRounds) {
      send("\"committed\":false");
    } catch (GaveUp) {
      send("\"error\":\"no direction passes the pivot test\"");
    }
  }
}
