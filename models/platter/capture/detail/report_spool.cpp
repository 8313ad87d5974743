#include <platter/base/detail/system_message.h>
#include <platter/base/error.h>
#include <platter/capture/detail/report_spool.h>

#include <fmt/core.h>

namespace platter::capture::detail {

void report_spool::add(const std::string& list, std::string_view entry) {
    const bool first = lists_.count(list) == 0;
    if (first) {
        lists_.try_emplace(list, std::tmpfile(), std::fclose);
    }
    std::FILE* const spool = lists_.at(list).get();
    const std::string text = fmt::format("{}\n    {}", first ? "" : ",", entry);
    if (error_.empty() &&
        (spool == nullptr || std::fwrite(text.data(), 1, text.size(), spool) != text.size())) {
        error_ = system_message();
    }
}

void report_spool::write(const path& file, const report& results) const {
    const auto require_spooled = [&](bool succeeded) {
        if (!succeeded) {
            fail_file(file, "cannot keep the report in a temporary file: " +
                                (error_.empty() ? system_message() : error_));
        }
    };
    require_spooled(error_.empty());
    const std::string frame = to_json(results);
    std::map<std::size_t, std::FILE*> places;
    for (const auto& [list, spool] : lists_) {
        // No string has a raw newline, so this can only be the key.
        const std::string opening = fmt::format("\n  \"{}\": [", list);
        places[frame.find(opening) + opening.size()] = spool.get();
        require_spooled(std::fflush(spool.get()) == 0);
    }
    write_file_in_parts(file, [&](const byte_sink& put) {
        const char* from = frame.data();
        for (const auto& [place, spool] : places) {
            put({from, frame.data() + place});
            from = frame.data() + place;
            std::rewind(spool);
            for (bytes part(1 << 16); !part.empty(); put(part)) {
                part.resize(std::fread(part.data(), 1, part.size(), spool));
            }
            require_spooled(std::ferror(spool) == 0);
            put({'\n', ' ', ' '});
        }
        put({from, frame.data() + frame.size()});
    });
}

}  // namespace platter::capture::detail
