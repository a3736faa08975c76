// What the node needs besides rcl and a board. firmware/pico has it from micro-ROS and the Pico
// SDK, and firmware/host from DDS and POSIX.
#ifndef TARSUS_PLATFORM_H
#define TARSUS_PLATFORM_H

#include <rcl/rcl.h>
#include <stdbool.h>
#include <stdint.h>

uint32_t tarsus_platform_millis(void);
void tarsus_platform_sleep(uint32_t milliseconds);

// The controller ticks on another core or thread, because a ping blocks. These keep it out.
void tarsus_platform_lock(void);
void tarsus_platform_unlock(void);

bool tarsus_agent_answers(int timeout_ms, uint8_t attempts);
bool tarsus_agent_sync_time(int timeout_ms);
int64_t tarsus_agent_epoch_nanos(void);
// Called before the entities are destroyed, so that none waits for an agent that is gone.
void tarsus_agent_abandon(rcl_context_t *context);

// micro-ROS receives into memory that the message already has. DDS frees that, and brings its own.
extern const bool tarsus_transport_receives_in_place;

#endif
