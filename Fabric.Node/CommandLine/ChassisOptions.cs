using System.CommandLine;
using Fabric.Node.Terminal;
using Fabric.Protocols.Commands;
using Fabric.Protocols.Commands.Saved;

namespace Fabric.Node.CommandLine;

/// <summary>The options that the commands about a chassis share.</summary>
internal static class ChassisOptions
{
    public static Option<string> State() =>
        new("--state") { Description = "The chassis's state directory.", HelpName = "DIR", Required = true };

    public static Option<string> Config() =>
        new("--config") { Description = "The configuration that a new state directory begins with.", HelpName = "FILE" };

    public static Option<string> ChassisFile() =>
        new("--chassis") { Description = "The file that lists the cards of a chassis across hosts.", HelpName = "FILE" };

    public static Option<Dictionary<InterfaceName, string>> Ports() => new("--port")
    {
        Description = "A port and its network device, such as GigabitEthernet1/0/1=eth0; may be repeated.",
        HelpName = "NAME=NETDEV",
        Arity = ArgumentArity.OneOrMore,
        AllowMultipleArgumentsPerToken = true,
        CustomParser = given =>
        {
            var ports = new Dictionary<InterfaceName, string>();
            foreach (var text in given.Tokens.Select(token => token.Value))
            {
                if (text.Split('=', 2) is not [var port, { Length: > 0 } device]
                    || !InterfaceName.TryParse(port, out var name) || !name.IsPort)
                {
                    given.AddError($"--port {text}: expected a port and a device, such as GigabitEthernet1/0/1=eth0.");
                }
                else if (ports.ContainsValue(device) || !ports.TryAdd(name, device))
                {
                    given.AddError($"--port {text}: that port or that device is given twice.");
                }
            }

            return ports;
        },
    };

    /// <summary>Null if no file is given. A file with errors is refused, with each of them.</summary>
    public static Configuration? ReadConfiguration(string? path)
    {
        if (path is null) return null;
        var file = CheckCommand.ReadFile(path);
        foreach (var (line, message) in file.Errors) Console.Error.WriteLine($"{path}:{line}: error: {message}");
        if (file.Errors.Count > 0) throw new RefusedException($"{path} has errors, so nothing was started.");
        foreach (var line in SkipSummary.Of(file, path)) Console.Error.WriteLine(Pager.Harmless(line));
        return file.Configuration;
    }
}
