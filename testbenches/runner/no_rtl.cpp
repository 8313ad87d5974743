#include <platter/cosim/detail/design.h>

std::optional<platter::cosim::detail::program> platter::cosim::detail::linked_program() {
    return std::nullopt;
}
