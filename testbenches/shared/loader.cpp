#include "plug_in.h"

#include <systemc>

int sc_main(int /*argc*/, char** /*argv*/) {
    return run_in_plug_in("scsi-disconnect") ? 0 : 1;
}
