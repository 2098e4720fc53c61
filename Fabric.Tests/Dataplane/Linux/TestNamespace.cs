using System.Diagnostics;
using System.Runtime.ExceptionServices;
using System.Runtime.InteropServices;
using Microsoft.Win32.SafeHandles;

namespace Fabric.Tests.Dataplane.Linux;

/// <summary>A network namespace of one test's own.</summary>
internal sealed class TestNamespace : IDisposable
{
    public TestNamespace() => Execute("ip", ["netns", "add", Name]);

    public string Name { get; } = $"fabric-test-{Guid.NewGuid():N}";

    public static string Execute(string program, string[] arguments, string input = "")
    {
        using var process = Process.Start(new ProcessStartInfo(program, arguments)
        {
            RedirectStandardInput = true,
            RedirectStandardOutput = true,
            RedirectStandardError = true,
        });
        if (input != "") process.StandardInput.Write(input);
        process.StandardInput.Close();
        var (output, errors) = (process.StandardOutput.ReadToEnd(), process.StandardError.ReadToEnd());
        process.WaitForExit();
        Assert.True(process.ExitCode == 0, $"{program} {string.Join(' ', arguments)} failed: {errors}");
        return output;
    }

    public string Ip(params string[] commands) => Execute("ip", ["-n", Name, "-d", "-batch", "-"], string.Join('\n', commands) + '\n');

    /// <summary>
    /// Calls something on a thread inside the namespace. Threads that it starts stay inside,
    /// so it must not use the thread pool, timers or child processes.
    /// </summary>
    public T Run<T>(Func<T> call)
    {
        var (result, failure) = (default(T), default(ExceptionDispatchInfo));
        using var handle = File.OpenHandle($"/run/netns/{Name}");
        var thread = new Thread(() =>
        {
            try
            {
                Assert.Equal(0, setns(handle, 0));
                result = call();
            }
            catch (Exception error)
            {
                failure = ExceptionDispatchInfo.Capture(error);
            }
        });
        thread.Start();
        thread.Join();
        failure?.Throw();
        return result;
    }

    public void Run(Action call) => Run(() =>
    {
        call();
        return 0;
    });

    public void Dispose() => Execute("ip", ["netns", "delete", Name]);

    [DllImport("libc")]
    private static extern int setns(SafeFileHandle handle, int type);
}
