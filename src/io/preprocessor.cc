#include "io/preprocessor.h"

#include <fcntl.h>
#include <poll.h>
#include <spawn.h>
#include <sys/stat.h>
#include <sys/wait.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <cerrno>
#include <chrono>
#include <csignal>

#include "platform/platform.h"

namespace dmgrep {
namespace {

constexpr size_t kRelaySize = 64 * kKiB;  // what a pipe holds

std::vector<std::string> split_command(const std::string& command) {
  if (access(command.c_str(), X_OK) == 0) return {command};
  std::vector<std::string> words;
  for (size_t end = 0, begin = 0; (begin = command.find_first_not_of(' ', end)) != std::string::npos;) {
    end = command.find(' ', begin);
    words.push_back(command.substr(begin, end - begin));
  }
  if (words.empty()) words.push_back(command);
  return words;
}

std::vector<std::string> command_line(const std::string& command, std::string path) {
  if (path == "-") path = "/dev/stdin";
  if (path.starts_with('-')) path.insert(0, "./");  // or it would pass for an option
  std::vector<std::string> words = split_command(command);
  const std::string placeholder = "{}";
  if (std::find(words.begin() + 1, words.end(), placeholder) == words.end()) words.push_back(placeholder);
  std::replace(words.begin() + 1, words.end(), placeholder, path);
  return words;
}

bool can_be_opened_again(int file) {
  struct stat status {};
  if (fstat(file, &status) != 0 || S_ISFIFO(status.st_mode) || S_ISSOCK(status.st_mode)) return false;
  return lseek(file, 0, SEEK_CUR) <= 0;  // it fails on a terminal
}

struct Pipe {
  Descriptor reader;
  Descriptor writer;
};

Pipe make_pipe(const std::string& subject) {
  std::array<int, 2> ends{};
  if (!platform::open_pipe(ends)) throw InputError::refusal(subject, errno);
  return {Descriptor(ends[0]), Descriptor(ends[1])};
}

// A command expects the default for every signal, but nohup and `&` ignore three for the sake of the whole
// job.
void reset_signals(posix_spawnattr_t& attributes) {
  sigset_t signals;
  sigemptyset(&signals);
  posix_spawnattr_setsigmask(&attributes, &signals);
  sigfillset(&signals);
  for (const int kept : {SIGHUP, SIGINT, SIGQUIT}) sigdelset(&signals, kept);
  posix_spawnattr_setsigdefault(&attributes, &signals);
  posix_spawnattr_setflags(&attributes, POSIX_SPAWN_SETSIGMASK | POSIX_SPAWN_SETSIGDEF);
}

}  // namespace

Preprocessor::Preprocessor(const std::string& command, const std::string& path, int file,
                           const std::string& name, PreprocessorOptions options)
    : file_(file) {
  const bool relays = !can_be_opened_again(file);
  std::vector<std::string> words = command_line(command, relays ? "-" : path);
  subject_ = (name + ": ").append(options.role) + " " + words.front();
  if (relays) {
    Pipe input = make_pipe(subject_);
    fcntl(input.writer.get(), F_SETFL, O_NONBLOCK);
    relay_ = std::move(input.writer);
    relay_reader_ = std::move(input.reader);
    buffer_.resize(kRelaySize);
  }
  Pipe output = make_pipe(subject_);
  output_ = std::move(output.reader);
  spawn(std::move(words), relays ? relay_reader_.get() : file, output.writer.get(), options.messages);
}

Preprocessor::~Preprocessor() {
  if (child_ == 0) return;
  kill(child_, SIGKILL);
  int status = 0;
  reap(status);
}

void Preprocessor::spawn(std::vector<std::string> words, int input, int output, int messages) {
  std::vector<char*> arguments(words.size() + 1);
  std::ranges::transform(words, arguments.begin(), [](std::string& word) { return word.data(); });
  posix_spawn_file_actions_t actions;
  posix_spawn_file_actions_init(&actions);
  posix_spawn_file_actions_adddup2(&actions, input, STDIN_FILENO);
  posix_spawn_file_actions_adddup2(&actions, output, STDOUT_FILENO);
  if (messages != STDERR_FILENO) posix_spawn_file_actions_adddup2(&actions, messages, STDERR_FILENO);
  posix_spawnattr_t attributes;
  posix_spawnattr_init(&attributes);
  reset_signals(attributes);
  const int failure =
      posix_spawnp(&child_, arguments[0], &actions, &attributes, arguments.data(), platform::environment());
  posix_spawnattr_destroy(&attributes);
  posix_spawn_file_actions_destroy(&actions);
  if (failure != 0) throw InputError::refusal(subject_, failure);
}

size_t Preprocessor::read(std::span<char> buffer) {
  if (relay_.is_open()) wait_for_output(-1);
  const int64_t count = read_some(output_.get(), buffer);
  if (count < 0) throw InputError(subject_, errno);
  if (count == 0 && child_ != 0) conclude();
  return count;
}

bool Preprocessor::wait_for_output(int milliseconds) {
  using std::chrono::steady_clock;
  const auto deadline = steady_clock::now() + std::chrono::milliseconds(milliseconds);
  for (int left = milliseconds;;) {
    std::array<pollfd, 2> requests{{{output_.get(), POLLIN, 0}, {relay_.get(), POLLOUT, 0}}};
    if (relay_.is_open() && unsent_.empty()) requests[1] = {file_, POLLIN, 0};
    const int ready = poll(requests.data(), requests.size(), left);
    if (ready < 0 && errno != EINTR) throw InputError(subject_, errno);
    if (requests[1].revents != 0) relay();
    if (requests[0].revents != 0) return true;
    if (milliseconds < 0) continue;
    left = static_cast<int>((deadline - steady_clock::now()) / std::chrono::milliseconds(1));
    if (left <= 0) return false;
  }
}

// Takes one step, which poll() has said will not wait.
void Preprocessor::relay() {
  if (!unsent_.empty()) {
    return unsent_.remove_prefix(std::max<ssize_t>(write(relay_.get(), unsent_.data(), unsent_.size()), 0));
  }
  const int64_t count = read_some(file_, buffer_);
  if (count < 0) read_error_ = errno;
  if (count <= 0) relay_ = Descriptor();
  unsent_ = {buffer_.data(), static_cast<size_t>(std::max<int64_t>(count, 0))};
}

void Preprocessor::conclude() {
  relay_ = Descriptor();  // the command may have closed its output, and still be reading
  int status = 0;
  if (!reap(status)) throw InputError(subject_, errno);
  lseek(file_, 0, SEEK_END);  // standard input is used up, as it is without --pre
  if (read_error_ != 0) throw InputError(subject_, read_error_);
  if (WIFSIGNALED(status)) throw InputError(subject_, "ended by signal " + std::to_string(WTERMSIG(status)));
  if (status != 0) throw InputError(subject_, "exit status " + std::to_string(WEXITSTATUS(status)));
}

bool Preprocessor::reap(int& status) {
  const pid_t child = std::exchange(child_, 0);
  while (waitpid(child, &status, 0) < 0) {
    if (errno != EINTR) return false;
  }
  return true;
}

}  // namespace dmgrep
