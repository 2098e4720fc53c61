using System.Net;
using System.Net.Sockets;
using Akka.Actor;
using Akka.Actor.Setup;
using Akka.Configuration;
using Akka.Remote.Transport.DotNetty;
using Fabric.Node.CommandLine;
using Fabric.Protocols.Chassis;

namespace Fabric.Node.Hosts;

/// <summary>How the nodes of a chassis file are joined: Akka.Remote, with mutual TLS.</summary>
internal static class Transport
{
    /// <summary>Akka's own failure to listen names no cause that a user could act on.</summary>
    public static void Check(ChassisFile file, CardId card)
    {
        var address = file.Cards[card].Address;
        using var socket = new Socket(address.AddressFamily, SocketType.Stream, ProtocolType.Tcp);
        try
        {
            socket.Bind(address);
        }
        catch (SocketException error)
        {
            throw new RefusedException($"{card} cannot listen on {address}: {error.Message}. Check its address in {file.Path}.");
        }
    }

    /// <param name="roster">The chassis.</param>
    /// <param name="card">This node's card.</param>
    /// <param name="common">The settings of a node on one host.</param>
    /// <param name="onRefused">Gets each peer whose certificate is refused, and the reason.</param>
    public static ActorSystemSetup For(Roster roster, CardId card, Config common, Action<string, string> onRefused)
    {
        var address = roster.File.Cards[card].Address;

        // Without enable-ssl, Akka ignores the certificate and speaks plain text.
        var config = ConfigurationFactory.ParseString($$"""
            akka.actor.provider = remote

            # Akka would otherwise end this node because a peer that it called has a wrong certificate.
            akka.coordinated-shutdown { terminate-actor-system = off, run-by-actor-system-terminate = off }
            akka.remote {
              transport-failure-detector { heartbeat-interval = 1s, acceptable-heartbeat-pause = 5s }
              dot-netty.tcp {
                hostname = "{{address.Address}}"
                port = {{address.Port}}
                enable-ssl = true
                connection-timeout = 5s
              }
            }
            """);
        var tls = new DotNettySslSetup(
            roster.Credentials.Own, suppressValidation: false, requireMutualAuthentication: true, (certificate, _, peer, _, _) =>
            {
                if (roster.Credentials.WhyNot(certificate, roster.File.Cards.Keys) is not { } reason) return true;
                onRefused(peer, reason);
                return false;
            });
        return BootstrapSetup.Create().WithConfig(config.WithFallback(common)).And(tls);
    }

    public static Akka.Actor.Address AddressOf(ActorSystem system, IPEndPoint card) =>
        new("akka.ssl.tcp", system.Name, card.Address.ToString(), card.Port);
}
