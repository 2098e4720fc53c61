using System.Diagnostics;
using System.Runtime.ExceptionServices;
using Fabric.Dataplane.Hosting;
using Fabric.Dataplane.Linux.Native;
using Fabric.Node.Labs.Testbeds;

namespace Fabric.Node.Labs.Linux;

/// <summary>A named network namespace, made with iproute2 so that <c>ip netns exec</c> can look inside a running lab.</summary>
internal sealed class NetworkNamespace
{
    private const int NetworkType = 0x4000_0000;

    private NetworkNamespace(string name) => Name = name;

    public string Name { get; }

    private string Handle => $"/run/netns/{Name}";

    /// <summary>The sbin folders are searched too, since su and cron leave them out of PATH.</summary>
    private static string? IpProgram => $"{Environment.GetEnvironmentVariable("PATH")}:/usr/sbin:/sbin"
        .Split(':', StringSplitOptions.RemoveEmptyEntries).Select(folder => Path.Combine(folder, "ip")).FirstOrDefault(File.Exists);

    /// <summary>Makes one and removes it, which is the only sure way to know that a container permits it.</summary>
    public static string? WhyUnavailable()
    {
        if (IpProgram is null) return "The program ip is missing. Install it (on Debian and Ubuntu: apt install iproute2).";
        try
        {
            using var teardown = new Teardown();
            Create($"fabric-{Environment.ProcessId}-{Guid.NewGuid():N}", teardown);
            return null;
        }
        catch (PlatformException error)
        {
            return $"{error.Message} Network namespaces need the host's root, or a privileged container.";
        }
    }

    public static NetworkNamespace Create(string name, Teardown teardown)
    {
        var space = new NetworkNamespace(name);
        teardown.Add(space.Delete);
        Ip(["netns", "add", name]);
        return space;
    }

    /// <summary>Runs ip's commands in this namespace. They hold only names and addresses that the lab reader has checked.</summary>
    public void Configure(IEnumerable<string> commands) =>
        Ip(["-netns", Name, "-batch", "-"], string.Concat(commands.Select(line => line + '\n')));

    public void Inside(Action work) => Inside<object?>(() =>
    {
        work();
        return null;
    });

    /// <summary>
    /// Opens a socket or sets a sysctl on a thread that enters the namespace and then ends. The work must start no thread
    /// and use no pool, since a new thread inherits its parent's namespace.
    /// </summary>
    public T Inside<T>(Func<T> work)
    {
        var (result, failure) = (default(T), default(ExceptionDispatchInfo));
        using var handle = Libc.Own(Libc.open(Handle, Libc.CloseOnExec), $"open the network namespace {Name}");
        var thread = new Thread(() =>
        {
            try
            {
                result = Libc.setns(handle, NetworkType) == 0
                    ? work()
                    : throw Errno.Last.Failure($"enter the network namespace {Name}");
            }
            catch (Exception error)
            {
                failure = ExceptionDispatchInfo.Capture(error);
            }
        });
        thread.Start();
        thread.Join();
        failure?.Throw();
        return result!;
    }

    private static void Ip(string[] arguments, string input = "")
    {
        var start = new ProcessStartInfo(IpProgram ?? "ip", arguments) { RedirectStandardInput = true, RedirectStandardError = true };
        using var ip = Process.Start(start)!;
        try
        {
            ip.StandardInput.Write(input);
            ip.StandardInput.Close();
        }
        catch (IOException)
        {
            // It has given up early, and says why below.
        }

        var errors = ip.StandardError.ReadToEnd().Trim().ReplaceLineEndings("; ");
        ip.WaitForExit();
        if (ip.ExitCode != 0) throw new PlatformException($"'ip {string.Join(' ', arguments)}' failed: {errors}.");
    }

    private void Delete()
    {
        try
        {
            if (File.Exists(Handle)) Ip(["netns", "delete", Name]);
        }
        catch (PlatformException)
        {
            // A Ctrl-C at this moment ends ip and not the clean-up.
            if (File.Exists(Handle)) Ip(["netns", "delete", Name]);
        }
    }
}
