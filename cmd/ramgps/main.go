// Command ramgps runs GPSS, SLAM and reliability models.
package main

import (
	"os"

	"github.com/ramgps/ramgps/internal/cli"
)

func main() { os.Exit(cli.Main(os.Args[1:])) }
