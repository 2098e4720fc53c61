using System.CommandLine;
using Fabric.Node.Hosts;

namespace Fabric.Node.CommandLine;

/// <summary><c>fabric certificates</c>: what the cards of a chassis file know each other by.</summary>
internal static class CertificatesCommand
{
    public static Command Create()
    {
        var chassis = ChassisOptions.ChassisFile();
        chassis.Required = true;
        var command = new Command("certificates", "Check a chassis file, and make the certificates that its cards lack.") { chassis };
        command.SetAction(parsed =>
        {
            var file = ChassisFile.Read(parsed.GetRequiredValue(chassis));
            foreach (var path in Authority.Issue(file, TimeProvider.System.GetUtcNow())) Console.WriteLine($"Wrote {path}");
            Console.WriteLine("Every card has a certificate. Its host needs the chassis file, authority.crt and the card's own .pem.");
        });
        return command;
    }
}
