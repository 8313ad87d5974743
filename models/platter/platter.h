#pragma once

/// The whole public interface. Whatever is in a folder or a namespace named detail may change.

#include <platter/base/bytes.h>
#include <platter/base/error.h>
#include <platter/base/time.h>
#include <platter/controller/shugart_1610.h>
#include <platter/controller/wren_controller.h>
#include <platter/cosim/testbench.h>
#include <platter/media/image.h>
#include <platter/media/medium.h>
#include <platter/report/catalogue.h>
#include <platter/report/report.h>
#include <platter/report/target_model.h>
#include <platter/scsi/bus.h>
#include <platter/scsi/checker.h>
#include <platter/scsi/driver.h>
#include <platter/scsi/initiator.h>
#include <platter/scsi/monitor.h>
#include <platter/scsi/phase.h>
#include <platter/scsi/protocol.h>
#include <platter/scsi/target.h>
#include <platter/scsi_disk/block_device.h>
#include <platter/scsi_disk/drive.h>
#include <platter/st506/cables.h>
#include <platter/st506/checker.h>
#include <platter/st506/drive.h>
#include <platter/system/scenario.h>
#include <platter/system/session.h>
#include <platter/wren/cables.h>
#include <platter/wren/checker.h>
#include <platter/wren/drive.h>
