// One leg's end of the shared serial line. docs/leg-link.md gives the format of each frame.
#ifndef TARSUS_LINK_H
#define TARSUS_LINK_H

#include "tarsus/controller.h"
#include "tarsus/frame.h"
#include "tarsus/ik.h"

#define TARSUS_LINK_VERSION 1
#define TARSUS_LINK_BAUD 1000000u
#define TARSUS_LINK_JOINTS 4

typedef enum {
  TARSUS_FRAME_SETTINGS = 1,
  TARSUS_FRAME_GEOMETRY = 2,
  TARSUS_FRAME_ENABLE = 3,
  TARSUS_FRAME_RELAX = 4,
  TARSUS_FRAME_JOINTS = 5,
  TARSUS_FRAME_FOOT = 6,
  TARSUS_FRAME_ASK = 7,
  TARSUS_FRAME_STATE = 0x87,  // the only one that a leg sends
} tarsus_frame_kind;

typedef struct {
  tarsus_controller *controller;
  uint8_t address;
  tarsus_parser parser;
  tarsus_leg leg;
  bool has_leg, is_out_of_reach;
  uint32_t settings_crc, geometry_crc;  // of the payloads in force
  uint32_t refused;                     // good frames that could not be obeyed
} tarsus_link;

void tarsus_link_init(tarsus_link *link, tarsus_controller *controller, uint8_t address);

// Give it every byte from the line. Returns the size of the reply to send at once, or 0.
size_t tarsus_link_receive(tarsus_link *link, uint8_t byte, uint8_t reply[TARSUS_MAX_FRAME]);

#endif
