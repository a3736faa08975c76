#pragma once

#include <sys/types.h>

#include <chrono>
#include <string>
#include <vector>

namespace servo_ros2_control {

/// A child process whose standard input is one end of a socket pair that keeps packets whole.
///
/// Nobody else holds the other end, so the child reads end-of-file however its parent dies.
/// It has a process group of its own, so a terminal's Ctrl-C does not reach it.
class ChildProcess {
 public:
  /// `command[0]` is the program's path. Throws std::system_error.
  explicit ChildProcess(std::vector<std::string> command);

  /// Kills the child if it still runs.
  ~ChildProcess();

  ChildProcess(const ChildProcess&) = delete;
  ChildProcess& operator=(const ChildProcess&) = delete;
  ChildProcess(ChildProcess&&) = delete;
  ChildProcess& operator=(ChildProcess&&) = delete;

  /// Our end of the pair. No call on it blocks.
  [[nodiscard]] int socket() const noexcept { return socket_; }

  /// Sends end-of-file, and waits for the child to end by itself. False if it has not.
  bool finish(std::chrono::duration<double> patience) noexcept;

 private:
  pid_t pid_ = 0;  // zero once the child is reaped
  int socket_ = -1;
};

}  // namespace servo_ros2_control
