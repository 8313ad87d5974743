#pragma once

#include <platter/base/detail/json.h>

#include <functional>

namespace platter::detail {

/// A step's JSON, and the number of the top-level step that it is or is in.
struct step_source {
    const json_value& spec;
    std::size_t number;
};

/// Something that a scenario does, once.
class step {
public:
    using callback = std::function<void()>;

    virtual ~step() = default;
    /// Never waits. It calls `done` when the step has ended, which may be at once.
    virtual void start(callback done) = 0;
};

std::unique_ptr<step> make_step(std::function<void(const step::callback& done)> start);
std::unique_ptr<step> in_sequence(std::vector<std::unique_ptr<step>> steps);
std::unique_ptr<step> in_parallel(std::vector<std::unique_ptr<step>> steps);

}  // namespace platter::detail
