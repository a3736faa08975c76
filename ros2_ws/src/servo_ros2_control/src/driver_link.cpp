#include "servo_ros2_control/driver_link.hpp"

#include <poll.h>
#include <sys/socket.h>

#include <algorithm>
#include <cerrno>
#include <cmath>
#include <cstring>
#include <stdexcept>
#include <utility>

namespace servo_ros2_control {
namespace {

using Clock = std::chrono::steady_clock;

constexpr DriverLink::Seconds kLongestTransition{60.0};  // Python starts slowly on a small board
constexpr DriverLink::Seconds kLongestSitDown{15.0};
constexpr int kPollMilliseconds = 100;
constexpr int kMostPacketsInARead = 512;  // more than the socket holds

struct Header {
  std::int32_t kind;
  std::int32_t joint;
};

}  // namespace

DriverLink::DriverLink(std::vector<std::string> command, std::vector<Limits> limits,
                       Seconds timeout)
    : driver_(std::move(command)),
      limits_(std::move(limits)),
      timeout_(timeout),
      targets_(limits_.size()),
      states_(limits_.size()),
      incoming_(limits_.size()),
      packet_(sizeof(Header) + limits_.size() * sizeof(JointState) + kLongestFault) {
  wait_for(Report::kLimp);
}

void DriverLink::activate() {
  while (receive_one()) {  // what waits in the socket may be old
  }
  report_ = Report::kWaiting;
  send(Order::kStart);
  wait_for(Report::kRunning);
  is_active_ = true;
}

void DriverLink::deactivate() noexcept {
  is_active_ = false;
  send(Order::kHold);
}

void DriverLink::close() {
  is_active_ = false;
  send(Order::kRelease);
  if (!driver_.finish(kLongestSitDown)) {
    throw std::runtime_error("the servo driver does not end; the servos may still have torque");
  }
}

bool DriverLink::read() noexcept {
  for (int count = 0; count < kMostPacketsInARead && receive_one(); ++count) {
  }
  if (Clock::now() - heard_at_ > timeout_) {
    fail("the servo driver has gone silent; on a busy machine, raise the parameter `timeout`");
  }
  return report_ != Report::kFault;
}

void DriverLink::write(const std::vector<double>& targets) noexcept {
  if (!is_active_ || report_ == Report::kFault) {
    return;
  }
  if (targets.size() != limits_.size()) {
    send(Order::kHold);
    return;
  }
  std::int32_t clipped = kNoJoint;
  for (std::size_t joint = 0; joint < targets.size(); ++joint) {
    if (!std::isfinite(targets[joint])) {
      send(Order::kHold, static_cast<std::int32_t>(joint));
      return;
    }
    targets_[joint] = std::clamp(targets[joint], limits_[joint].lower, limits_[joint].upper);
    if (targets_[joint] != targets[joint]) {
      clipped = static_cast<std::int32_t>(joint);
    }
  }
  send(Order::kMove, clipped);
}

/// A packet that does not fit is dropped: the driver is then stale or dead, which `read` reports.
void DriverLink::send(Order order, std::int32_t amended_joint) noexcept {
  const Header header{static_cast<std::int32_t>(order), amended_joint};
  const std::size_t body_size = order == Order::kMove ? targets_.size() * sizeof(double) : 0;
  std::memcpy(packet_.data(), &header, sizeof header);
  std::memcpy(&packet_[sizeof header], targets_.data(), body_size);
  ::send(driver_.socket(), packet_.data(), sizeof header + body_size, MSG_NOSIGNAL);
}

/// False if no packet waits, or the driver has failed.
bool DriverLink::receive_one() noexcept {
  if (report_ == Report::kFault) {
    return false;
  }
  const ssize_t size = recv(driver_.socket(), packet_.data(), packet_.size(), 0);
  if (size < 0) {
    // A driver that ends with orders unread resets the link, but its last words still wait in it.
    return errno == ECONNRESET || errno == EINTR;
  }
  if (static_cast<std::size_t>(size) < sizeof(Header)) {
    fail("the servo driver has ended; its own output, if any, tells why");
    return false;
  }
  Header header{};
  std::memcpy(&header, packet_.data(), sizeof header);
  accept(static_cast<Report>(header.kind), &packet_[sizeof header],
         static_cast<std::size_t>(size) - sizeof header);
  return true;
}

void DriverLink::accept(Report report, const char* body, std::size_t size) noexcept {
  if (report == Report::kFault) {
    fail(body, size);
    return;
  }
  const bool has_states = report == Report::kLimp || report == Report::kRunning;
  if (!has_states || size != incoming_.size() * sizeof(JointState)) {
    fail("the servo driver does not match the plugin; build both packages from one source");
    return;
  }
  std::memcpy(incoming_.data(), body, size);
  const auto is_finite = [](const JointState& state) { return std::isfinite(state.position); };
  if (!std::all_of(incoming_.begin(), incoming_.end(), is_finite)) {
    fail("the servo driver reports a position that is not finite; check the calibration");
    return;
  }
  states_.swap(incoming_);
  report_ = report;
  heard_at_ = Clock::now();
}

void DriverLink::wait_for(Report wanted) {
  const auto deadline = Clock::now() + kLongestTransition;
  while (report_ != wanted) {
    if (Clock::now() > deadline) {
      fail("the servos have not come up in time; /diagnostics may tell why");
    }
    if (report_ == Report::kFault) {
      throw std::runtime_error(fault());
    }
    pollfd readable{driver_.socket(), POLLIN, 0};
    poll(&readable, 1, kPollMilliseconds);
    receive_one();
  }
}

/// The first fault is the one that is kept.
void DriverLink::fail(const char* text, std::size_t size) noexcept {
  if (report_ != Report::kFault) {
    report_ = Report::kFault;
    std::memcpy(fault_.data(), text, strnlen(text, std::min(size, kLongestFault)));
  }
}

}  // namespace servo_ros2_control
