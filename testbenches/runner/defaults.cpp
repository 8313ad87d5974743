// What a program gets unless it links RTL, or models of its own.
#include <platter/cosim/detail/design.h>
#include <platter/report/target_model.h>

[[gnu::weak]] std::optional<platter::cosim::detail::program>
platter::cosim::detail::linked_program() {
    return std::nullopt;
}

[[gnu::weak]] std::vector<platter::target_model> platter::user_models() {
    return {};
}
