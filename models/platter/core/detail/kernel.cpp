#include <platter/base/detail/time_units.h>
#include <platter/core/detail/kernel.h>

#include <stdexcept>

namespace platter::detail {

void report_misuse(const std::string& text) {
    SC_REPORT_ERROR("platter/usage", text.c_str());
    throw std::logic_error(text);
}

kernel_clock::kernel_clock() {
    const double ps = sc_core::sc_get_time_resolution().to_seconds() * 1e12;
    if (ps > 1001) {
        report_misuse("platter needs a time resolution of 1 ns or finer");
    }
    ps_per_tick_ = std::max<std::int64_t>(nearest(ps), 1);
    ticks_per_ps_ = std::max<std::int64_t>(nearest(1 / ps), 1);
}

}  // namespace platter::detail

#ifdef __SANITIZE_ADDRESS__
#include <dlfcn.h>
#include <pthread.h>
#include <sanitizer/lsan_interface.h>
#include <set>

// SystemC 2.3.4 tells AddressSanitizer that the main stack is at address 0, after which every
// exception leaves false errors behind. This passes on the true place.
extern "C" void __sanitizer_start_switch_fiber(void** saved, const void* bottom, std::size_t size) {
    static const auto real = reinterpret_cast<decltype(&__sanitizer_start_switch_fiber)>(
        dlsym(RTLD_NEXT, "__sanitizer_start_switch_fiber"));
    static const auto main_stack = [] {
        std::pair<void*, std::size_t> bounds;
        pthread_attr_t attributes;
        pthread_getattr_np(pthread_self(), &attributes);
        pthread_attr_getstack(&attributes, &bounds.first, &bounds.second);
        pthread_attr_destroy(&attributes);
        return bounds;
    }();
    if (bottom == nullptr) {
        real(saved, main_stack.first, main_stack.second);
        return;
    }
    // Nor does SystemC unwind a thread that is still waiting at the end, so what it holds is no
    // leak.
    static auto& known = *new std::set<const void*>;
    if (known.insert(bottom).second) {
        __lsan_register_root_region(bottom, size);
    }
    real(saved, bottom, size);
}
#endif
