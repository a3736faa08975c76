#ifndef TARSUS_PICO_TRANSPORT_H
#define TARSUS_PICO_TRANSPORT_H

// Gives micro-ROS the USB serial port. Nothing else may print there.
void pico_transport_start(void);

#endif
