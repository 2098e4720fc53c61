using System.Runtime.InteropServices;
using Fabric.Dataplane.Hosting;

namespace Fabric.Dataplane.Linux.Native;

internal enum Errno
{
    None = 0,
    NotPermitted = 1,
    NoEntry = 2,
    NoSuchProcess = 3,
    Interrupted = 4,
    TryAgain = 11,
    Busy = 16,
    Exists = 17,
    NoDevice = 19,
    Invalid = 22,
    AddressInUse = 98,
    AddressNotAvailable = 99,
    NoBufferSpace = 105,
}

internal static class Errnos
{
    extension(Errno error)
    {
        public static Errno Last => (Errno)Marshal.GetLastPInvokeError();

        /// <summary>The error of a call that returns it negated, as libbpf and netlink do.</summary>
        public static Errno Of(int result) => (Errno)Math.Max(0, -result);

        public PlatformException Failure(string attempt) => new($"Cannot {attempt}: {Marshal.GetPInvokeErrorMessage((int)error)}.");

        public void Check(string attempt, params ReadOnlySpan<Errno> harmless)
        {
            if (error is not Errno.None && !harmless.Contains(error)) throw error.Failure(attempt);
        }
    }
}
