#include <platter/system/detail/run/scenario_run.h>
#include <platter/system/scenario.h>

namespace platter {

scenario::scenario(const sc_core::sc_module_name& name, const std::string& name_or_path,
                   const scenario_options& options)
    : sc_module(name),
      run_(std::make_unique<detail::scenario_run>(name_or_path, options, nullptr, false)) {}

scenario::~scenario() = default;

verify::findings& scenario::findings() {
    return run_->findings();
}

void scenario::trace(vcd_writer& vcd) {
    run_->system().trace(vcd);
}

bool scenario::done() const {
    return run_->done();
}

void scenario::on_done(std::function<void()> listener) {
    run_->on_done = std::move(listener);
}

report scenario::finish() {
    report results = run_->finish();
    run_->file_errors().throw_errors();
    return results;
}

std::vector<std::string> scenario::save_images() {
    return run_->files().save_images();
}

}  // namespace platter
