// Vectors, JSON, and the switch that plants one bug.
#pragma once
#include <algorithm>
#include <cmath>
#include <cstdint>
#include <cstdio>
#include <deque>
#include <functional>
#include <iostream>
#include <map>
#include <numeric>
#include <random>
#include <string>
#include <vector>

// The bug that the command line names. With none, every BUG(...) is false and the port is sound.
inline std::string planted;
#define BUG(name) ([] { static const bool on = planted == name; return on; }())

// Stands for a data race or an uninitialised read, without the undefined behaviour.
inline bool by_chance(double p) {
  static std::mt19937_64 engine{std::random_device{}()};
  return std::uniform_real_distribution<>()(engine) < p;
}

using Vec = std::vector<double>;
using Mat = std::vector<Vec>;

inline Vec operator+(Vec a, const Vec& b) { for (size_t i = 0; i < a.size(); i++) a[i] += b[i]; return a; }
inline Vec operator-(Vec a, const Vec& b) { for (size_t i = 0; i < a.size(); i++) a[i] -= b[i]; return a; }
inline Vec operator*(Vec a, const Vec& b) { for (size_t i = 0; i < a.size(); i++) a[i] *= b[i]; return a; }
inline Vec operator*(double k, Vec a) { for (double& x : a) x *= k; return a; }
inline double dot(const Vec& a, const Vec& b) { return std::inner_product(a.begin(), a.end(), b.begin(), 0.0); }
inline double sum(const Vec& a) { return std::accumulate(a.begin(), a.end(), 0.0); }
inline double norm(const Vec& a) { return std::sqrt(dot(a, a)); }
inline Vec sizes(Vec a) { for (double& x : a) x = std::fabs(x); return a; }
inline double most(const Vec& a) { return *std::max_element(a.begin(), a.end()); }
inline double least(const Vec& a) { return *std::min_element(a.begin(), a.end()); }

inline Mat transposed(const Mat& a) {
  Mat t(a[0].size(), Vec(a.size()));
  for (size_t i = 0; i < a.size(); i++)
    for (size_t j = 0; j < t.size(); j++) t[j][i] = a[i][j];
  return t;
}

inline double whole_number(const std::string& digits) {
  if (BUG("integers-saturate-at-64-bits")) return double(std::strtoll(digits.c_str(), nullptr, 10));
  if (BUG("integers-cut-to-16-characters") && digits.size() < 22) return std::stod(digits.substr(0, 16));
  return std::strtod(digits.c_str(), nullptr);
}

struct Json {
  std::string text;
  std::vector<Json> items;
  std::map<std::string, Json> members;

  const Json& operator[](const char* key) const { return members.at(key); }
  double number() const {
    size_t bar = text.find('/');
    if (bar == std::string::npos) return std::strtod(text.c_str(), nullptr);
    return whole_number(text.substr(0, bar)) / whole_number(text.substr(bar + 1));
  }
  Vec vec() const { Vec v; for (auto& x : items) v.push_back(x.number()); return v; }
  Mat mat() const { Mat m; for (auto& x : items) m.push_back(x.vec()); return m; }
};

// Enough of JSON for what the kit writes: no string has an escape.
inline Json parse(const char*& p) {
  auto skip = [&] { while (*p == ' ' || *p == ',' || *p == ':') p++; };
  Json value;
  skip();
  if (*p == '[' || *p == '{') {
    bool is_object = *p++ == '{';
    for (skip(); *p != ']' && *p != '}'; skip()) {
      Json next = parse(p);
      if (is_object) value.members[next.text] = parse(p);
      else value.items.push_back(std::move(next));
    }
    p++;
  } else if (*p == '"') {
    for (p++; *p != '"'; p++) value.text += *p;
    p++;
  } else {
    while (*p != ',' && *p != ']' && *p != '}') value.text += *p++;
  }
  return value;
}

inline bool receive(Json& message) {
  std::string line;
  if (!std::getline(std::cin, line)) return false;
  const char* p = line.c_str();
  message = parse(p);
  return true;
}

inline std::string json(double x) {
  char text[32];
  std::snprintf(text, sizeof text, BUG("ten-digits-printed") ? "%.10g" : "%.17g", std::isfinite(x) ? x : 0.0);
  return text;
}

template <class T> std::string json(const std::vector<T>& items) {
  std::string text = "[";
  for (auto& x : items) text += (text.size() > 1 ? "," : "") + json(x);
  return text + "]";
}

template <class T> std::string member(const std::string& key, const T& value) { return '"' + key + "\":" + json(value); }
inline void send(const std::string& members) { std::cout << '{' << members << '}' << std::endl; }

// What `make` gave when it was first called from here with this key.
template <class Make> auto remembered(const Mat& key, Make make) {
  static std::map<Mat, decltype(make())> cache;
  auto found = cache.find(key);
  return found != cache.end() ? found->second : cache[key] = make();
}

inline Mat joined(Mat a, const Mat& b) { a.insert(a.end(), b.begin(), b.end()); return a; }

inline Mat rounded(Mat a, double step) {
  for (Vec& row : a) for (double& x : row) x = std::round(x / step);
  return a;
}
