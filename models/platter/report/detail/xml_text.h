#pragma once

#include <platter/base/detail/text.h>

namespace platter::detail {

/// Safe as an element's content or an attribute's value.
inline std::string xml_text(std::string_view text) {
    std::string safe;
    for (const char letter : printable(text)) {
        switch (letter) {
            case '&': safe += "&amp;"; break;
            case '<': safe += "&lt;"; break;
            case '>': safe += "&gt;"; break;
            case '"': safe += "&quot;"; break;
            default: safe += letter;
        }
    }
    return safe;
}

}  // namespace platter::detail
