using System.CommandLine;
using Fabric.Dataplane.Hosting;

namespace Fabric.Node.CommandLine;

/// <summary>The exit statuses, and the one place where errors turn into them.</summary>
internal static class Exit
{
    public const int Success = 0;
    public const int Failure = 1;
    public const int WrongUsage = 2;

    /// <summary>A command's cancellation token fires on Ctrl-C and SIGTERM, and it then has this long to clean up.</summary>
    private static readonly TimeSpan CleanUpTime = TimeSpan.FromSeconds(30);

    public static async Task<int> RunAsync(RootCommand root, string[] args)
    {
        var parsed = root.Parse(args, new() { ResponseFileTokenReplacer = null });
        if (parsed.Errors.Count > 0)
        {
            await parsed.InvokeAsync(new() { Output = Console.Error });
            return WrongUsage;
        }

        try
        {
            return await parsed.InvokeAsync(new() { EnableDefaultExceptionHandler = false, ProcessTerminationTimeout = CleanUpTime });
        }
        catch (Exception error) when (error is RefusedException or PlatformException or IOException or UnauthorizedAccessException)
        {
            await Console.Error.WriteLineAsync($"fabric: {error.Message}");
            return Failure;
        }
        catch (OperationCanceledException)
        {
            await Console.Error.WriteLineAsync("fabric: interrupted");
            return Failure;
        }
    }
}

/// <summary>Input or a situation that a command will not go on with. The message is for the user: the cause, and the remedy.</summary>
internal sealed class RefusedException(string message) : Exception(message);
