#pragma once

// The path under which this header was released.
#include <platter/report/report.h>
