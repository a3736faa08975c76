#pragma once

#include <array>
#include <chrono>
#include <cstdint>
#include <string>
#include <vector>

#include "servo_ros2_control/child_process.hpp"

namespace servo_ros2_control {

struct Limits {
  double lower;
  double upper;
};

/// Velocity and effort are zero where the servo does not tell them.
struct JointState {
  double position;
  double velocity;
  double effort;
};

/// The plugin's end of the link to the Python bus driver. It knows no ROS.
///
/// `servo_hardware/plugin_link.py` is the other end, and describes the packets.
/// `read` and `write` neither block nor allocate. The other methods wait for the driver, and
/// throw std::runtime_error with the cause and the mend.
class DriverLink {
 public:
  using Seconds = std::chrono::duration<double>;

  /// Starts the driver, and waits until it has found every servo. Torque stays off.
  /// `timeout` is the silence after which the driver counts as stale.
  DriverLink(std::vector<std::string> command, std::vector<Limits> limits, Seconds timeout);

  /// Turns torque on where the joints are, which `states` then tells.
  void activate();

  /// Stops all motion. The servos go on holding.
  void deactivate() noexcept;

  /// Lets the driver sit the robot down, turn torque off and end. Without this call, the
  /// destructor kills the driver, and the servos go on holding.
  void close();

  /// Takes the newest states. False from the moment that the driver has failed, see `fault`.
  [[nodiscard]] bool read() noexcept;

  /// Sends one target for each joint, cut off at its limits. If any of them is not finite, the
  /// joints hold instead. Nothing is sent while inactive.
  void write(const std::vector<double>& targets) noexcept;

  [[nodiscard]] const std::vector<JointState>& states() const noexcept { return states_; }

  /// Empty while all is well.
  [[nodiscard]] const char* fault() const noexcept { return fault_.data(); }

 private:
  enum class Order : std::int32_t { kStart, kHold, kMove, kRelease };
  enum class Report : std::int32_t { kWaiting, kLimp, kRunning, kFault };
  static constexpr std::int32_t kNoJoint = -1;
  static constexpr std::size_t kLongestFault = 1024;

  void send(Order order, std::int32_t amended_joint = kNoJoint) noexcept;
  bool receive_one() noexcept;
  void accept(Report report, const char* body, std::size_t size) noexcept;
  void wait_for(Report wanted);
  void fail(const char* text, std::size_t size = kLongestFault) noexcept;

  ChildProcess driver_;
  std::vector<Limits> limits_;
  Seconds timeout_;
  std::vector<double> targets_;
  std::vector<JointState> states_;
  std::vector<JointState> incoming_;
  std::vector<char> packet_;
  std::array<char, kLongestFault + 1> fault_{};
  Report report_ = Report::kWaiting;
  std::chrono::steady_clock::time_point heard_at_;
  bool is_active_ = false;
};

}  // namespace servo_ros2_control
