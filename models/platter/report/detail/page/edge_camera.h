#pragma once

#include <platter/core/detail/line_group.h>
#include <platter/verify/findings.h>

#include <array>
#include <list>

namespace platter::detail {

/// Keeps the last edges of each line, and from them a picture of each early violation.
class edge_camera {
public:
    /// Every violation is drawn until there are so many, and then just the first of each rule.
    static constexpr std::size_t pictures_of_any_rule = 100;
    static constexpr std::size_t pictures_per_rule = 5;

    /// A line's or a group's levels from `time` on, or one of the two values below.
    struct edge {
        duration time{};
        std::int32_t value = 0;
    };
    static constexpr std::int32_t unknown = -1;
    static constexpr std::int32_t not_kept = -2;

    struct trace {
        std::string name;
        unsigned width = 1;
        bool involved = false;
        std::vector<edge> edges;
    };
    using interval = std::pair<duration, duration>;
    struct picture {
        verify::violation found;
        /// What was measured; or if the value is a difference, the cycle that it is about.
        std::optional<interval> marked;
        bool marks_cycle = false;
        /// What to show first, and how far the traces go.
        interval view;
        interval range;
        std::vector<trace> traces;
    };

    /// Becomes its listener.
    void listen_to(verify::findings& log);

    /// A bus, or a controller's cables. `prefix` is that of its rules.
    void add_link(std::string_view prefix, std::vector<std::string> devices);
    /// To the last link; with a `unit`, it is that drive's data cable. Returns its number.
    std::size_t add_cable(const std::vector<line_group>& groups, std::optional<unsigned> unit);

    /// A later sample of the same instant replaces an earlier one.
    void sample(std::size_t number, duration now, line_set asserted, line_set unknown_lines = 0);

    /// Ends those that still wait for edges.
    const std::list<picture>& finish();

private:
    struct signal {
        line_group group;
        std::optional<unsigned> unit;
        /// Its place in its link.
        std::size_t place = 0;
        std::deque<edge> edges{};
    };
    struct link {
        std::string_view prefix;
        std::vector<std::string> devices;
        std::deque<signal> signals{};
        /// Its pictures whose range has not ended.
        std::vector<picture*> open{};
    };
    struct cable {
        link* owner = nullptr;
        std::array<signal*, 32> of_line{};
        line_set mask = 0;
        line_set asserted = 0;
        line_set unknown_lines = 0;
        bool sampled = false;
    };

    void shoot(const verify::violation& found, const verify::rule& row);
    link* link_of(const verify::violation& found);
    static unsigned unit_of(const link& lines, const verify::violation& found);
    static void frame(picture& shot, const link& lines, const verify::rule& row);

    std::deque<link> links_;
    std::vector<cable> cables_;
    std::map<std::string, std::size_t> shots_;
    std::list<picture> pictures_;
};

}  // namespace platter::detail
