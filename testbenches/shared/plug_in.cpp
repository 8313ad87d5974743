#include "plug_in.h"

#include <platter/platter.h>

bool run_in_plug_in(const char* scenario) {
    platter::session run(scenario);
    run.run();
    return run.finish().passed();
}
