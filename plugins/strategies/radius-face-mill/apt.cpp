// APT cutter-location files: GOTO, CIRCLE and the few words that go with them.
#include <fmt/core.h>

#include <utility>

#include "kezuri/text.hpp"
#include "source.hpp"

namespace kezuri::face_mill {
namespace {

struct Statement {
  std::string word;  ///< In lower case. Empty for a line of bare numbers, which continues a GOTO.
  std::string rest;
  std::uint32_t line = 0;
};

/// "$$" starts a comment, and a "$" at the end of a line joins the next to it.
std::vector<Statement> statements_in(std::string_view text) {
  std::vector<Statement> statements;
  bool continued = false;
  for (std::uint32_t number = 1; !text.empty(); ++number) {
    const std::size_t end = std::min(text.find('\n'), text.size());
    std::string_view line = trimmed(text.substr(0, std::min(end, text.substr(0, end).find("$$"))));
    text.remove_prefix(std::min(end + 1, text.size()));
    if (line.empty()) continue;
    const bool continues = line.ends_with('$');
    if (continues) line.remove_suffix(1);
    if (continued) {
      statements.back().rest += lower_case(line);
    } else {
      const std::string lower = lower_case(line);
      const std::size_t letters =
          std::min(lower.find_first_not_of("abcdefghijklmnopqrstuvwxyz"), lower.size());
      const std::string_view rest = trimmed(std::string_view(lower).substr(letters));
      statements.push_back({lower.substr(0, letters),
                            std::string(rest.substr(rest.starts_with('/') ? 1 : 0)), number});
    }
    continued = continues;
  }
  return statements;
}

/// An arc whose way round is not yet known.
struct Circle {
  std::size_t step = 0;  ///< The one that ends it.
  Vec3 centre, vector;
};

class AptReader {
 public:
  explicit AptReader(const SourceFile& file) : file_(file) {}

  void read(const Statement& statement) {
    const std::string& word = statement.word;
    if (word == "goto" || word == "from" || word.empty()) {
      go(statement);
    } else if (word == "godlta") {
      const std::vector<double> by = numbers_in(statement, 1);
      const Vec3 shift = by.size() >= 3 ? Vec3{by[0], by[1], by[2]} : Vec3{0, 0, by[0]};
      if (steps_.empty()) file_.reject(statement.line, "GODLTA comes before any position");
      steps_.push_back(
          {steps_.back().to + shift * unit_, !std::exchange(rapid_, false), statement.line});
    } else if (word == "circle") {
      const std::vector<double> n = numbers_in(statement, 7);
      if (steps_.empty()) file_.reject(statement.line, "CIRCLE comes before any position");
      circle_ = {0, Vec3{n[0], n[1], n[2]} * unit_, unit(Vec3{n[3], n[4], n[5]})};
    } else if (word == "rapid") {
      rapid_ = true;
    } else if (word == "units" || word == "unit") {
      unit_ = unit_of(statement);
    } else if (word == "loadtl" || word == "load") {
      load_tool(statement);
    } else if (word == "cutter") {
      check_cutter(statement);
    } else if (moves_unseen(statement)) {
      file_.reject(
          statement.line,
          fmt::format("'{}' moves the tool in a way that cannot be followed; write the file with "
                      "GOTO points and CIRCLE arcs only",
                      word));
    }
  }

  /// Systems disagree on which way an arc turns about its vector. Tangent arcs show this file's
  /// way.
  double handedness() const {
    std::array<int, 2> votes{};
    for (const Circle& circle : circles_) {
      if (circle.step < 2) continue;
      const Vec3 start = steps_[circle.step - 1].to;
      const double along = dot(unit(start - steps_[circle.step - 2].to),
                               unit(cross(circle.vector, start - circle.centre)));
      const bool after_arc = &circle != circles_.data() && (&circle - 1)->step + 1 == circle.step;
      if (std::abs(along) > 0.95 && !after_arc) ++votes[along > 0 ? 0 : 1];
    }
    if (circles_.empty() || votes[0] > 4 * votes[1]) return 1;
    if (votes[1] > 4 * votes[0]) return -1;
    file_.reject(steps_[circles_.front().step].line,
                 "the file does not show which way an arc turns about the vector of its "
                 "CIRCLE; set `circles` to anticlockwise or clockwise");
  }

  std::vector<Step> steps(double handed) const {
    std::vector<Step> all;
    auto circle = circles_.begin();
    for (std::size_t i = 0; i < steps_.size(); ++i) {
      if (circle != circles_.end() && circle->step == i) add_arc(*circle++, handed, all);
      all.push_back(steps_[i]);
    }
    return all;
  }

 private:
  static bool moves_unseen(const Statement& statement) {
    const std::string& word = statement.word;
    const bool off = statement.rest.find("off") != std::string::npos;
    if (word == "cycle" || word == "cutcom" || word == "tracut")
      return !off && statement.rest.find("nomore") == std::string::npos;
    return (word.starts_with("go") && word != "gohome") || word.starts_with("tlon") ||
           word == "tllft" || word == "tlrgt" || word == "movarc" || word == "nurbs" ||
           word == "trans" || word == "rotabl" || word == "copy";
  }

  std::vector<double> numbers_in(const Statement& statement, std::size_t least) const {
    std::vector<double> numbers;
    for (std::string_view rest = statement.rest; !rest.empty();) {
      const std::size_t end = std::min(rest.find(','), rest.size());
      const std::optional<double> number = parse_number(trimmed(rest.substr(0, end)));
      if (!number || std::abs(*number) > 1e5) break;
      numbers.push_back(*number);
      rest.remove_prefix(std::min(end + 1, rest.size()));
    }
    if (numbers.size() < least) {
      file_.reject(statement.line,
                   fmt::format("this statement needs {} numbers with commas between them", least));
    }
    return numbers;
  }

  void go(const Statement& statement) {
    const std::vector<double> n = numbers_in(statement, 3);
    if (n.size() >= 6 && length(Vec2{n[3], n[4]}) > 1e-4)
      file_.reject(statement.line, "the tool is tilted; only three-axis passes can be converted");
    const bool feeds = !std::exchange(rapid_, false) && statement.word != "from" && !steps_.empty();
    if (circle_) circles_.push_back({steps_.size(), circle_->centre, circle_->vector});
    circle_.reset();
    steps_.push_back({Vec3{n[0], n[1], n[2]} * unit_, feeds, statement.line});
  }

  double unit_of(const Statement& statement) const {
    const std::string& name = statement.rest;
    if (name.starts_with("in")) return 25.4;
    if (!name.starts_with("mm") && !name.starts_with("millim") && name != "metric")
      file_.reject(statement.line,
                   "the unit is neither MM nor INCHES; write the file in one of them");
    return 1;
  }

  void load_tool(const Statement& statement) {
    if (!tool_.empty() && tool_ != statement.rest && std::ranges::any_of(steps_, &Step::feeds))
      file_.reject(statement.line,
                   "a second tool is loaded; give a file that holds only the ball's passes");
    tool_ = statement.rest;
  }

  void check_cutter(const Statement& statement) const {
    const double diameter = numbers_in(statement, 1)[0] * unit_;
    if (std::abs(diameter - 2 * file_.ball_radius) < 0.01) return;
    file_.reject(statement.line,
                 fmt::format("the file is for a cutter of {} mm, and the inserts are {} mm; make "
                             "it for a ball of the "
                             "inserts' size",
                             format_number(diameter), format_number(2 * file_.ball_radius)));
  }

  void add_arc(const Circle& circle, double handed, std::vector<Step>& all) const {
    const Vec3 from = steps_[circle.step - 1].to;
    const Step& end = steps_[circle.step];
    const auto radius = [&](Vec3 point) {
      return length(cross(point - circle.centre, circle.vector));
    };
    if (radius(from) == 0 || std::abs(radius(from) - radius(end.to)) > 0.02)
      file_.reject(end.line, "this arc's ends do not lie on its CIRCLE");
    const Vec3 across = circle.centre + circle.vector * dot(from - circle.centre, circle.vector);
    // A whole turn is two halves.
    const bool whole = length(end.to - from) < 1e-6;
    Vec3 start = from;
    for (const Vec3 to : whole ? Polyline{across * 2 - from, end.to} : Polyline{end.to}) {
      const Move arc{
          .kind = MoveKind::arc, .to = to, .centre = across, .normal = circle.vector * handed};
      for (const Vec3 point : chord_ends(start, arc, file_.tolerance))
        all.push_back({point, end.feeds, end.line});
      start = to;
    }
    all.pop_back();
  }

  const SourceFile& file_;
  std::vector<Step> steps_;
  std::vector<Circle> circles_;
  std::optional<Circle> circle_;
  std::string tool_;
  double unit_ = 1;
  bool rapid_ = false;
};

}  // namespace

bool is_apt(std::string_view text) {
  const std::vector<Statement> opening = statements_in(text.substr(0, 20000));
  return std::ranges::any_of(opening, [](const Statement& s) {
    return s.word == "goto" && s.rest.find(',') != std::string::npos;
  });
}

std::vector<Step> read_apt(const SourceFile& file, std::string_view text,
                           const std::string& circles) {
  AptReader reader(file);
  for (const Statement& statement : statements_in(text)) reader.read(statement);
  if (circles == "auto") return reader.steps(reader.handedness());
  return reader.steps(circles == "anticlockwise" ? 1 : -1);
}

}  // namespace kezuri::face_mill
