using Fabric.Node.Terminal;
using Fabric.Protocols.Chassis;
using Fabric.Protocols.Commands;

namespace Fabric.Node.Chassis;

/// <summary>What a user is told of a chassis that has started, and may not expect.</summary>
internal static class Announcement
{
    private static readonly TimeSpan Poll = TimeSpan.FromMilliseconds(250);

    /// <summary>Waits for the cards to be in that state and an MPU to answer, and gives the configuration that is in use.</summary>
    public static async Task<Configuration> AwaitAsync(
        StateDirectory directory, Func<IReadOnlyList<CardStatus>, bool> state, CancellationToken stop)
    {
        using var client = new ConsoleClient(directory.Path);
        while (true)
        {
            if (state(directory.Status()) && client.TryExecute(new("", "display current-configuration")) is { Ok: true } reply)
                return ConfigurationFile.Read(reply.Output).Configuration;
            await Task.Delay(Poll, stop);
        }
    }

    public static void OfIgnoredFile(StateDirectory directory, string? file, Configuration? given, Configuration running)
    {
        if (given is not null && !running.Equals(given))
            Console.Error.WriteLine($"fabric: {file} differs from the configuration stored in {directory.Path}, which is the one in use.");
    }

    public static void OfMissingPorts(StateDirectory directory, Configuration running)
    {
        var ports = running.Settings.Interfaces.Where(each => each is { Key.IsPort: true, Value.IsRouted: true }).Select(each => each.Key);
        foreach (var port in ports.Except(directory.Layout.Ports.Keys))
            Console.Error.WriteLine($"fabric: {port} has no --port, so it is down.");
    }
}
