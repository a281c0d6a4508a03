// Command sim serves the simulator's sample directory on loopback until it is
// interrupted.
package main

import (
	"context"
	"fmt"
	"net/http/httptest"
	"os"
	"os/signal"
	"strings"
	"syscall"
	"time"

	"terraform-provider-epm/internal/epmsim"
	"terraform-provider-epm/internal/sandbox"
)

func main() {
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM)
	defer stop()
	sim := epmsim.NewSample()
	sim.SetJobTime(time.Second)
	server := httptest.NewServer(sim)
	defer server.Close()

	fmt.Println("# A simulator of Oracle Cloud EPM. It forgets everything when you stop it with Ctrl-C.")
	fmt.Println("# Paste these lines into the shell where you run terraform:")
	for _, variable := range sandbox.SampleEnv(server.URL) {
		name, value, _ := strings.Cut(variable, "=")
		fmt.Printf("export %s='%s'\n", name, value)
	}
	fmt.Println("# Its groups:")
	for _, group := range epmsim.SampleGroups() {
		members := group.Members
		for _, nested := range group.Groups {
			members = append(members, "the group "+nested)
		}
		fmt.Printf("#   %s (%s): %s\n", group.Name, group.Type, strings.Join(members, ", "))
	}
	fmt.Printf("# Each of those members holds a role. %s has an account, and no role or group yet.\n", epmsim.SampleJoiner)
	<-ctx.Done()
}
